- id: dfvs-break
  name: dfvs-break
  description: Fail on import cycles, or with a baseline only on new ones.
  entry: dfvs-break imports
  language: python
  # A cycle spans files, and deleting one or editing the baseline can matter too, so the whole project is read.
  pass_filenames: false
  always_run: true

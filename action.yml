name: dfvs-break
description: Annotate the fewest imports or requirements to remove so that no cycle is left, or only the new ones.
branding:
  icon: scissors
  color: orange

inputs:
  command:
    description: "`imports` or `packages`."
    default: imports
  paths:
    description: What to read, separated by spaces or lines. Default is the configuration's.
    default: ""
  baseline:
    description: Fail only on what this file does not accept.
    default: ""
  since:
    description: Fail only on what is new since this revision, which the checkout must have fetched.
    default: ""
  fail-on:
    description: "`cycle`, `crash` or `never`."
    default: ""
  args:
    description: Further options, separated by spaces or lines, and quoted as in a shell.
    default: ""
  python-version:
    description: The Python that runs dfvs-break, 3.11 or newer. The project's own is left alone.
    default: "3.13"
  package:
    description: What pip installs, such as a wheel. Default is the action's own source.
    default: ""

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    - name: Install dfvs-break
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        PACKAGE: ${{ inputs.package }}
      run: |
        "${PYTHON:-python3}" -I -m venv "$RUNNER_TEMP/dfvs-break"
        bin="$RUNNER_TEMP/dfvs-break/bin"
        [ -d "$bin" ] || bin="$RUNNER_TEMP/dfvs-break/Scripts"
        "$bin/python" -I -m pip install --quiet --disable-pip-version-check "${PACKAGE:-$GITHUB_ACTION_PATH}"

    - name: Run dfvs-break
      shell: bash
      # Inputs travel as variables, so that a branch's name can never be run as a command.
      env:
        COMMAND: ${{ inputs.command }}
        WORDS: ${{ inputs.paths }} ${{ inputs.args }}
        BASELINE: ${{ inputs.baseline }}
        SINCE: ${{ inputs.since }}
        FAIL_ON: ${{ inputs.fail-on }}
      run: |
        bin="$RUNNER_TEMP/dfvs-break/bin"
        [ -d "$bin" ] || bin="$RUNNER_TEMP/dfvs-break/Scripts"
        split='import os, shlex; print(shlex.join(shlex.split(os.environ["WORDS"])), end="")'
        quoted=$("$bin/python" -I -c "$split")
        eval "set -- $quoted"
        "$bin/dfvs-break" "$COMMAND" --format github --summary "$GITHUB_STEP_SUMMARY" \
          ${BASELINE:+"--baseline=$BASELINE"} ${SINCE:+"--since=$SINCE"} ${FAIL_ON:+"--fail-on=$FAIL_ON"} "$@"

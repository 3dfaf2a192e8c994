"""The Python API. `dfvs_break` itself exports the public names; everything else is private."""

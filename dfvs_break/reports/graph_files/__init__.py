"""Writers of whole graphs, for `--save-graph`."""

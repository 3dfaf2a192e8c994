"""Each adapter turns one kind of source into a `Reading`. Adapters do not import each other."""

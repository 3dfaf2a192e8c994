"""The limits on input. They lie far above real files, and make the refusal of a bomb quick."""

MAX_BYTES = 1 << 30
"""The size of one input, after unpacking."""

MAX_EXPANSION = 200
"""How many times its packed size a gzip stream may grow to..."""

FREE_EXPANSION_BYTES = 16 << 20
"""...once it is larger than this."""

MAX_DEPTH = 200
"""The nesting of JSON, TOML, XML, GML and DOT."""

MAX_EXPANDED_ARCS = 2_000_000
"""The arcs that DOT's shorthand `{a b} -> {c d}` may stand for in one file."""

MAX_TITLE_LINES = 50
"""How far down a table's header may stand."""

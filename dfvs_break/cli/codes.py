"""The exit codes other than 0."""

FINDINGS = 1
COULD_NOT_ANALYSE = 2
INTERRUPTED = 130

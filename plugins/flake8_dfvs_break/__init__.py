"""The flake8 plugin, switched on by `--enable-extensions=DFV`. Until then it loads nothing of dfvs-break."""

from collections.abc import Iterator

CODES = {"error": "DFV000", "cycle": "DFV001", "crash": "DFV002"}


class Plugin:
    off_by_default = True

    def __init__(self, tree: object, filename: str) -> None:
        # Asking for `tree` is what makes flake8 call a plugin once per file.
        self.filename = filename

    @staticmethod
    def parse_options(_options: object) -> None:
        from dfvs_break.pipelines.linting import begin_run

        begin_run()

    def run(self) -> Iterator[tuple[int, int, str, type]]:
        from dfvs_break.pipelines.linting import messages_for

        for rule, line, text in messages_for(self.filename):
            yield line, 0, f"{CODES[rule]} {text}", type(self)

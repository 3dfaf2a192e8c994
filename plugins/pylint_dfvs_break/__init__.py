"""The pylint plugin, switched on by `--load-plugins=pylint_dfvs_break`."""

from astroid.nodes import Module
from pylint.checkers import BaseRawFileChecker
from pylint.lint import PyLinter

from dfvs_break.pipelines.linting import begin_run, messages_for

SYMBOLS = {"error": "dfvs-could-not-analyse", "cycle": "dfvs-import-cycle", "crash": "dfvs-import-crash"}


class ImportCycleChecker(BaseRawFileChecker):
    name = "dfvs-break"
    msgs = {  # noqa: RUF012 (pylint declares it as an instance's)
        "F7600": ("%s", SYMBOLS["error"], "The project or its [tool.dfvs-break] could not be read."),
        "W7601": ("%s", SYMBOLS["cycle"], "This is one of the fewest imports to remove so that no cycle is left."),
        "E7602": ("%s", SYMBOLS["crash"], "Through a cycle, this line needs a name before it is defined."),
    }

    def process_module(self, node: Module) -> None:
        for rule, line, text in messages_for(node.file):
            self.add_message(SYMBOLS[rule], line=line, args=(text,))


def register(linter: PyLinter) -> None:
    # Under -j each worker registers again, with a copy of the linter that has the checker already.
    if not any(isinstance(checker, ImportCycleChecker) for checker in linter.get_checkers()):
        begin_run()
        linter.register_checker(ImportCycleChecker(linter))

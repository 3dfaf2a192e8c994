from tests.gate.projects import shop  # noqa: F401

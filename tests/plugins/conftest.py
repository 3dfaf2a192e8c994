import sys

import pytest

from tests.gate.projects import shop  # noqa: F401
from tests.wheels import python_with, wheel  # noqa: F401


@pytest.fixture(scope="session")
def python_with_wheel(wheel, tmp_path_factory):  # noqa: F811
    return python_with(wheel, tmp_path_factory.mktemp("venv"))


@pytest.fixture
def python(request):
    """The Python that has dfvs-break from the "checkout" or from the "wheel"."""
    return sys.executable if request.param == "checkout" else request.getfixturevalue("python_with_wheel")

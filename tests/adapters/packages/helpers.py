from pathlib import Path
from textwrap import dedent

import pytest

from benchmarks.package_sources import write_files
from dfvs_break.adapters.packages.read import read_packages
from dfvs_break.cutting.tangles import find_tangles
from dfvs_break.errors import InputError

CASES = Path(__file__).parent / "cases"


def write(folder, files):
    return write_files(folder, {name: dedent(content).lstrip("\n") for name, content in files.items()})


def read(folder, files, extras="active", input_format=None):
    """Write `files` and read the first of them."""
    return read_packages(str(write(folder, files)), extras, input_format, root=folder)


def refusal(folder, files, **options):
    with pytest.raises(InputError) as caught:
        read(folder, files, **options)
    return caught.value


def links(reading):
    return {f"{link.source} {link.targets[0]}": link for link in reading.graph.links}


def edges(reading):
    return set(links(reading))


def tangles(reading):
    return sorted(" ".join(sorted(members)) for members in find_tangles(reading.graph))


def project(name, *requirements):
    return f'[project]\nname = "{name}"\ndependencies = {list(requirements)!r}\n'


def metadata(name, *requirements):
    return "".join(
        f"{line}\n" for line in (f"Name: {name}", "Version: 1", *(f"Requires-Dist: {r}" for r in requirements))
    )


def environment(distributions, settings="version = 3.11.7\n", site="lib/python3.11/site-packages"):
    files = {f"{site}/{name}-1.dist-info/METADATA": metadata(name, *needs) for name, needs in distributions.items()}
    return {"pyvenv.cfg": settings, **files}

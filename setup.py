"""Compiles every module in a `kernels` folder. Without a C compiler the same source is installed to run uncompiled."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

# Cython's support code is built once, into this module, which halves the time to build.
SHARED = "dfvs_break._cython_shared"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
}


class OptionalBuild(build_ext):
    """Builds all kernels or none: a compiled kernel cannot call an uncompiled one."""

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError, OSError) as error:
            if os.environ.get("DFVS_BREAK_REQUIRE_COMPILED"):
                raise
            print(f"warning: the kernels stay uncompiled and will be slow: {error}", file=sys.stderr)
            for extension in self.extensions:
                Path(self.build_lib, self.get_ext_filename(extension.name)).unlink(missing_ok=True)
            self.extensions = []


def kernels() -> list[Extension]:
    # These come last on the command line, so they would override a sanitizer's.
    flags = [] if sys.platform == "win32" or "-fsanitize" in os.environ.get("CFLAGS", "") else ["-O2", "-g0"]
    sources = sorted(path for path in Path("dfvs_break").glob("**/kernels/*.py") if path.stem != "__init__")
    modules = {".".join(path.with_suffix("").parts): path.as_posix() for path in sources}
    modules[SHARED] = "build/cython/_cython_shared.c"
    Path("build/cython").mkdir(parents=True, exist_ok=True)
    extensions = [Extension(name, [source], extra_compile_args=flags) for name, source in modules.items()]
    return cythonize(
        extensions,
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        quiet=True,
    )


plugins = {name: f"plugins/{name.replace('.', '/')}" for name in find_packages("plugins")}
setup(
    packages=[*find_packages(include=["dfvs_break*"]), *plugins],
    package_dir={"dfvs_break": "dfvs_break", **plugins},
    ext_modules=kernels(),
    cmdclass={"build_ext": OptionalBuild},
)

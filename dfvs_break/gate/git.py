"""Asks git about a repository, with commands that write neither the work tree nor the index."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from dfvs_break.errors import DfvsError

# Git sets these for its hooks, and they are wrong from any other folder.
_SET_BY_HOOKS = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
_MOST_PATHSPECS = 100


class GitError(DfvsError):
    """Git is missing, or refused."""


@dataclass(frozen=True)
class TreeEntry:
    mode: str
    object: str
    name: str


@dataclass(frozen=True)
class Repository:
    top: Path

    @classmethod
    def around(cls, path: Path) -> Repository:
        real = path.resolve()
        folder = next(folder for folder in (real, *real.parents) if folder.is_dir())
        return cls(Path(cls(folder).text("rev-parse", "--show-toplevel")).resolve())

    def run(self, *arguments: str, stdin: bytes = b"", fine: Collection[int] = (0,)) -> bytes:
        environment = {name: value for name, value in os.environ.items() if name not in _SET_BY_HOOKS}
        command = ["git", "--no-optional-locks", "-c", "core.quotePath=false", *arguments]
        try:
            done = subprocess.run(command, cwd=self.top, env=environment, input=stdin, capture_output=True)
        except FileNotFoundError:
            raise GitError("git is not installed") from None
        if done.returncode not in fine:
            raise GitError(f"git says: {' '.join(done.stderr.decode(errors='replace').split())}")
        return done.stdout

    def text(self, *arguments: str, fine: Collection[int] = (0,)) -> str:
        return os.fsdecode(self.run(*arguments, fine=fine)).removesuffix("\n")

    def commit(self, revision: str) -> str | None:
        """The commit that `revision` names, if the repository has it."""
        found = self.text("rev-parse", "--verify", "--quiet", "--end-of-options", revision, fine=(0, 1, 128))
        # The suffix is added in a second step, since it would become part of a search such as ":/fix".
        peeled = found.isalnum() and self.text("rev-parse", "--verify", "--quiet", f"{found}^{{commit}}", fine=(0, 1))
        return peeled or None

    def is_shallow(self) -> bool:
        return self.text("rev-parse", "--is-shallow-repository") == "true"

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.top).as_posix()

    def pathspecs(self, paths: Collection[Path]) -> list[str]:
        """Arguments that select at least `paths`. None selects all, and cannot overflow a command line."""
        names = sorted(self.name_of(path) for path in paths if path.is_relative_to(self.top))
        return [f":(literal){name}" for name in names] if len(names) <= _MOST_PATHSPECS else []

    def tree(self, commit: str, paths: Collection[Path] = ()) -> Iterator[TreeEntry]:
        for row in self.text("ls-tree", "-r", "-z", commit, "--", *self.pathspecs(paths)).split("\0")[:-1]:
            facts, name = row.split("\t", 1)
            mode, _, identity = facts.split()
            yield TreeEntry(mode, identity, name)

    def contents(self, objects: Sequence[str]) -> Iterator[bytes]:
        output = self.run("cat-file", "--batch", stdin="".join(f"{name}\n" for name in objects).encode())
        start = 0
        for name in objects:
            end = output.index(b"\n", start)
            size = output[start:end].split()[-1]
            if not size.isdigit():
                raise GitError(f"the repository lacks the object {name}; fetch it again")
            start = end + 1 + int(size) + 1
            yield output[end + 1 : start - 1]

    def ignored(self, files: Collection[Path]) -> list[Path]:
        """Those of `files` that are untracked and meant to be."""
        names = [self.name_of(file) for file in files if file.is_relative_to(self.top)]
        untracked = set(names).difference(self.text("ls-files", "-z").split("\0"))
        if not untracked:
            return []
        # Git refuses to look into a submodule through the index, so the index is consulted above instead.
        request = b"".join(os.fsencode(f"./{name}") + b"\0" for name in sorted(untracked))
        found = self.run("check-ignore", "--no-index", "-z", "--stdin", stdin=request, fine=(0, 1))
        return [self.top / os.fsdecode(name) for name in found.split(b"\0")[:-1]]

    def renames(self, commit: str) -> dict[Path, Path]:
        """Where each file of `commit` that has been moved is now."""
        fields = self.text("diff-index", "-M", "--diff-filter=R", "--name-status", "-z", commit, "--").split("\0")
        return {self.top / old: self.top / new for old, new in zip(fields[1::3], fields[2::3], strict=True)}

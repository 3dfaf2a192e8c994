"""Faults while writing, made real in processes of their own."""

import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from dfvs_break.textio.output import OutputError, write_atomically
from tests.support import ROOT

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals, modes and devices")
PRELUDE = "import signal, sys; from dfvs_break.textio.output import *\n"
LITTLE_ROOM = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"


def run(code, *args, stdout=subprocess.PIPE, **env):
    command = [sys.executable, "-c", PRELUDE + code, *map(str, args)]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, cwd=ROOT, env=os.environ | env, check=False)


@pytest.fixture
def report(tmp_path):
    path = tmp_path / "report"
    path.write_text("old")
    return path


@posix
def test_a_link_stays_a_link_and_the_file_keeps_its_mode(report):
    report.chmod(0o660)
    link = report.with_name("link")
    link.symlink_to("report")
    write_atomically(link, "né\n")
    assert link.is_symlink()
    assert (report.read_bytes(), stat.S_IMODE(report.stat().st_mode)) == ("né\n".encode(), 0o660)


@posix
def test_a_write_that_runs_out_of_room_leaves_only_the_old_file(report):
    result = run(LITTLE_ROOM + "write_atomically(sys.argv[1], 'x' * 1000)", report)
    assert b"report: cannot be written: File too large" in result.stderr
    assert (list(report.parent.iterdir()), report.read_text()) == ([report], "old")


@posix
def test_a_kill_during_a_write_leaves_the_old_file(report):
    kill = "resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); signal.signal(signal.SIGXFSZ, signal.SIG_DFL)\n"
    result = run(LITTLE_ROOM + kill + "write_atomically(sys.argv[1], 'x' * 1000)", report)
    assert result.returncode < 0
    assert report.read_text() == "old"


@posix
def test_writers_at_once_never_show_a_mixture(report):
    def write_and_read(letter):
        write_atomically(report, letter * 50_000)
        return report.read_text()

    with ThreadPoolExecutor(4) as pool:
        seen = set(pool.map(write_and_read, "abcd" * 5))
    assert seen <= {letter * 50_000 for letter in "abcd"}
    assert list(report.parent.iterdir()) == [report]


@posix
def test_dev_stdout_adds_to_a_log(report):
    with report.open("a") as log:
        run("write_atomically('/dev/stdout', ' and new')", stdout=log)
    assert report.read_text() == "old and new"


@posix
def test_a_named_pipe_is_written_to(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as pool:
        received = pool.submit(pipe.read_text)
        write_atomically(pipe, "new")
    assert (received.result(), pipe.is_fifo()) == ("new", True)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(OutputError, match="its folder does not exist"):
        write_atomically(tmp_path / "absent" / "report", "new")


def test_a_reader_that_left_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    result = run("write_stdout('a'); write_stdout('b')", stdout=writing)
    os.close(writing)
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_behind_standard_output_is_one_message():
    with Path("/dev/full").open("w") as full:
        result = run("try: write_stdout('a')\nexcept OutputError as error: sys.exit(str(error))", stdout=full)
    assert result.stderr == b"standard output: cannot be written: No space left on device\n"


def test_what_the_terminal_lacks_is_spelled_out():
    assert run(r"write_stdout('\xe9\u6f22')", PYTHONIOENCODING="cp1252").stdout == b"\xe9\\u6f22"

import csv
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

SCORE = Path(__file__).parents[2] / "benchmarks" / "score.py"
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="peers are stopped with POSIX signals")


def peer(name, code):
    return f"{name}={shlex.join([sys.executable, '-c', code])}"


@pytest.fixture
def score(tmp_path):
    """Runs the benchmark on two triangles that share vertex 1, and returns its process and its rows by entrant."""
    (tmp_path / "bow").write_text("% two triangles\n5 6 0\n2 4\n3\n1\n5\n1\n")
    (tmp_path / "reference.csv").write_text("instance,value,kind\nbow,1,optimal\n")

    def run(*arguments):
        rows = tmp_path / "rows.csv"
        command = [sys.executable, SCORE, tmp_path, "--reference", tmp_path / "reference.csv", "--csv", rows]
        done = subprocess.run([*command, *arguments], capture_output=True, text=True, check=False)
        return done, {row["entrant"]: row for row in csv.DictReader(rows.read_text().splitlines())}

    return run


def test_scores_against_the_reference(score):
    done, rows = score("--peer", peer("double", "print(2, 4)"), "--exact-peer", peer("exact", "print(1)"))
    assert [line.split()[:5] for line in done.stdout.splitlines()[2:]] == [
        ["double", "1/1", "50.000", "0", "0"],
        ["exact", "1/1", "100.000", "1", "1"],
    ]
    assert rows["double"]["cost"] == "2"


def test_catches_invalid_answers_and_false_proofs(score):
    _, rows = score(
        *("--peer", peer("cyclic", "print(2)")),
        *("--peer", peer("unknown", "print(1, 6)")),
        *("--exact-peer", peer("boastful", "print(2, 4)")),
    )
    assert rows["cyclic"]["fault"] == "a cycle is left"
    assert rows["unknown"]["fault"] == "a vertex is repeated or unknown"
    assert rows["boastful"]["fault"] == "the bound 2 is above a known answer, 1"
    assert rows["boastful"]["proved"] == "False"


def test_an_answer_on_sigterm_counts_but_is_no_proof(score):
    waiting = "sh -c 'trap \"echo 1; exit\" TERM; sleep 60 & wait'"
    _, rows = score("--time-limit", "1", "--peer", f"patient={waiting}", "--exact-peer", f"late={waiting}")
    assert (rows["patient"]["cost"], rows["patient"]["proved"]) == ("1", "False")
    assert (rows["late"]["cost"], rows["late"]["fault"]) == ("", "")

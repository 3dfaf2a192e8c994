"""A short, seeded stand-in for the fuzzer, on the same targets."""

import random

import pytest

from tests.fuzz import baseline_targets, targets

TARGETS = targets.TARGETS | baseline_targets.TARGETS


def mutated(data, words, draw):
    for _ in range(draw.randint(1, 3)):
        start = draw.randrange(len(data) + 1)
        piece = draw.choice([b"", b"\n", draw.randbytes(1), draw.choice(words).encode(), data[start // 2 :][:20]])
        data = data[:start] + piece + data[start + draw.choice([0, 1, 5, 40]) :]
    return data


@pytest.mark.parametrize("target", TARGETS.values(), ids=TARGETS)
def test_damaged_input_is_read_soundly_or_refused(target):
    draw, seeds = random.Random(0), target.seeds()
    accepted = [target.run(mutated(draw.choice(seeds), target.words.split(" "), draw)) for _ in range(300)]
    assert 0 < accepted.count(0) < len(accepted)

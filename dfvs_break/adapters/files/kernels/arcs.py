"""Scans an edge list whose rows are all plain: of one width, with no quotes, comments or empty names."""

from __future__ import annotations

from array import array

import cython

TAB = cython.declare(cython.uchar, 9)
NEWLINE = cython.declare(cython.uchar, 10)
SPACE = cython.declare(cython.uchar, 32)
QUOTE = cython.declare(cython.uchar, 34)
HASH = cython.declare(cython.uchar, 35)
PERCENT = cython.declare(cython.uchar, 37)
ZERO = cython.declare(cython.uchar, 48)
NINE = cython.declare(cython.uchar, 57)
LOW_BITS = cython.declare(cython.ulonglong, 0x7FFFFFFF)
BATCH = cython.declare(cython.int, 256)
MULTIPLIER = cython.declare(cython.ulonglong, 0x9E3779B1)


@cython.final
@cython.cclass
class Cells:
    """Pieces of `data`, copied one after another, each with a line break behind it."""

    data: cython.const[cython.uchar][::1]
    text: cython.uchar[::1]
    size: cython.Py_ssize_t

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.text = bytearray(64)
        self.size = 0

    def to_bytes(self) -> bytes:
        return bytes(memoryview(self.text)[: self.size])

    @cython.cfunc
    def append(self, first: cython.Py_ssize_t, last: cython.Py_ssize_t) -> cython.int:
        at: cython.Py_ssize_t
        if self.size + last - first >= len(self.text):
            larger = bytearray(2 * len(self.text) + last - first)
            memoryview(larger)[: len(self.text)] = self.text
            self.text = larger
        for at in range(first, last):
            self.text[self.size + at - first] = self.data[at]
        self.size += last - first + 1
        self.text[self.size - 1] = NEWLINE
        return self.size


@cython.final
@cython.cclass
class Names:
    """Numbers the names in `data` as they first appear, and writes the numbers to `evens` and `odds` in turn.

    Small numerals index a table, and the rest are hashed. Names wait in a batch, so that the processor can fetch the
    memory for many at once: on millions of names that is several times as fast as one by one.
    """

    cells: Cells
    count: cython.int
    starts: cython.int[::1]
    by_value: cython.int[::1]  # a number plus one
    slots: cython.int[::1]  # pairs of a hash and a number plus one, by open addressing
    hashed: cython.Py_ssize_t
    salt: cython.ulonglong
    firsts: cython.int[::1]
    lasts: cython.int[::1]
    keys: cython.int[::1]  # a numeral's value, or the complement of a hash
    guesses: cython.int[::1]
    waiting: cython.Py_ssize_t
    evens: cython.int[::1]
    odds: cython.int[::1]
    done: cython.Py_ssize_t

    def __init__(self, data: bytes, evens: array[int], odds: array[int]) -> None:
        self.cells = Cells(data)
        self.count = self.hashed = self.waiting = self.done = 0
        self.starts = array("i", [0]) * (2 * len(evens) + 1)
        self.by_value = array("i", [0]) * (len(evens) + 1000)
        self.slots = array("i", [0]) * (8 * BATCH)
        self.salt = hash("differs from run to run, so that no file can be made to collide") & 0x7FFFFFFF
        self.firsts, self.lasts, self.keys, self.guesses = [array("i", [0]) * BATCH for _ in range(4)]
        self.evens, self.odds = evens, odds

    @cython.cfunc
    def push(self, first: cython.Py_ssize_t, last: cython.Py_ssize_t) -> cython.void:
        self.firsts[self.waiting] = first
        self.lasts[self.waiting] = last
        self.keys[self.waiting] = self.key(first, last)
        self.waiting += 1

    @cython.cfunc
    def key(self, first: cython.Py_ssize_t, last: cython.Py_ssize_t) -> cython.int:
        at: cython.Py_ssize_t = first
        value: cython.Py_ssize_t = 0
        if last - first < 10 and (self.cells.data[first] != ZERO or last - first == 1):  # 007 is not 7
            while at < last and ZERO <= self.cells.data[at] <= NINE:
                value = value * 10 + (self.cells.data[at] - ZERO)
                at += 1
        if at == last and value < len(self.by_value):
            return value
        mixed: cython.ulonglong = self.salt
        for at in range(first, last):
            mixed = (mixed ^ self.cells.data[at]) * MULTIPLIER
            mixed = (mixed ^ (mixed >> 32)) & LOW_BITS
        return ~cython.cast(cython.int, mixed)

    @cython.cfunc
    def flush(self) -> None:
        place: cython.Py_ssize_t
        number: cython.int
        if 4 * (self.hashed + self.waiting) > len(self.slots):
            self.grow()
        self.fetch_ahead()
        for place in range(self.waiting):
            number = self.number(self.keys[place], self.firsts[place], self.lasts[place])
            if self.done & 1:
                self.odds[self.done >> 1] = number
            else:
                self.evens[self.done >> 1] = number
            self.done += 1
        self.waiting = 0

    @cython.cfunc
    def fetch_ahead(self) -> cython.void:
        """Bring into the cache what `number` will read. No load in one of these loops waits for another."""
        place: cython.Py_ssize_t
        key: cython.int
        for place in range(self.waiting):
            key = self.keys[place]
            self.guesses[place] = self.by_value[key] if key >= 0 else self.slots[(~key & (len(self.slots) - 2)) + 1]
        if self.hashed:
            for place in range(self.waiting):
                self.guesses[place] = self.starts[max(0, self.slots[self.slot_of(self.keys[place]) + 1] - 1)]
            for place in range(self.waiting):
                self.guesses[place] = self.cells.text[self.guesses[place]]

    @cython.cfunc
    def slot_of(self, key: cython.int) -> cython.Py_ssize_t:
        """The first slot that holds `key` or is free."""
        return self.slot_from(~key & (len(self.slots) - 2), key) if key < 0 else 0

    @cython.cfunc
    def slot_from(self, at: cython.Py_ssize_t, key: cython.int) -> cython.Py_ssize_t:
        while self.slots[at + 1] and self.slots[at] != key:
            at = (at + 2) & (len(self.slots) - 2)
        return at

    @cython.cfunc
    def number(self, key: cython.int, first: cython.Py_ssize_t, last: cython.Py_ssize_t) -> cython.int:
        if key >= 0:
            if not self.by_value[key]:
                self.by_value[key] = self.add(first, last)
            return self.by_value[key] - 1
        at: cython.Py_ssize_t = self.slot_of(key)
        while self.slots[at + 1]:
            if self.equals(self.slots[at + 1] - 1, first, last):
                return self.slots[at + 1] - 1
            at = self.slot_from((at + 2) & (len(self.slots) - 2), key)
        self.slots[at] = key
        self.slots[at + 1] = self.add(first, last)
        self.hashed += 1
        return self.count - 1

    @cython.cfunc
    def add(self, first: cython.Py_ssize_t, last: cython.Py_ssize_t) -> cython.int:
        self.count += 1
        self.starts[self.count] = self.cells.append(first, last)
        return self.count

    @cython.cfunc
    def equals(self, number: cython.int, first: cython.Py_ssize_t, last: cython.Py_ssize_t) -> cython.bint:
        at: cython.Py_ssize_t
        start: cython.Py_ssize_t = self.starts[number]
        if self.starts[number + 1] - start != last - first + 1:
            return False
        for at in range(last - first):
            if self.cells.text[start + at] != self.cells.data[first + at]:
                return False
        return True

    @cython.cfunc
    def grow(self) -> None:
        old: cython.int[::1] = self.slots
        self.slots = array("i", [0]) * (2 * len(old))
        mask: cython.Py_ssize_t = len(self.slots) - 2
        source: cython.Py_ssize_t
        at: cython.Py_ssize_t
        for source in range(0, len(old), 2):
            if old[source + 1]:
                at = ~old[source] & mask
                while self.slots[at + 1]:
                    at = (at + 2) & mask
                self.slots[at] = old[source]
                self.slots[at + 1] = old[source + 1]


def scan_arcs(
    content: bytes,
    delimiter: cython.uchar,
    width: cython.int,
    tail_column: cython.int,
    head_column: cython.int,
    cost_column: cython.int,
    tails: array[int],
    heads: array[int],
) -> tuple[int, bytes, bytes] | None:
    """Fill `tails` and `heads`, which have a place for each line of `content`. That ends in a line break.

    Return the number of arcs, the names and the cost cells, both as lines; or None if a row is not plain.
    A space as `delimiter` stands for any run of spaces and tabs.
    """
    data: cython.const[cython.uchar][::1] = content
    names: Names = Names(content, tails, heads) if tail_column < head_column else Names(content, heads, tails)
    costs: Cells = Cells(content)
    other: cython.uchar = TAB if delimiter == SPACE else delimiter
    padding: cython.uchar = SPACE if delimiter == TAB else TAB
    at: cython.Py_ssize_t = 0
    first: cython.Py_ssize_t
    last: cython.Py_ssize_t
    arcs: cython.Py_ssize_t = 0
    column: cython.int = 0
    while at < len(data):
        while data[at] == SPACE or data[at] == padding:
            at += 1
        if data[at] == NEWLINE and column == 0:
            at += 1
            continue
        first = last = at
        while data[at] != NEWLINE and data[at] != delimiter and data[at] != other:
            if data[at] < SPACE or data[at] == QUOTE:
                return None
            at += 1
            if data[at - 1] != SPACE:
                last = at
        if data[first] == HASH or data[first] == PERCENT:
            return None
        if column == tail_column or column == head_column or column == cost_column:
            if first == last:
                return None
            if column == cost_column:
                costs.append(first, last)
            else:
                names.push(first, last)
            if names.waiting == BATCH:
                names.flush()
        column += 1
        while data[at] == SPACE or data[at] == padding:
            at += 1
        if (data[at] == NEWLINE) != (column == width):
            return None
        if column == width:
            column = 0
            arcs += 1
        elif delimiter != SPACE:
            at += 1
    names.flush()
    return arcs, names.cells.to_bytes(), costs.to_bytes()

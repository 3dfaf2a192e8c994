"""Scans the rows of a PACE or METIS file."""

from __future__ import annotations

import cython

NEWLINE = cython.declare(cython.uchar, 10)
SPACE = cython.declare(cython.uchar, 32)
PERCENT = cython.declare(cython.uchar, 37)
HASH = cython.declare(cython.uchar, 35)
ZERO = cython.declare(cython.uchar, 48)
NINE = cython.declare(cython.uchar, 57)
LARGEST = cython.declare(cython.longlong, 10**15)


def scan_rows(
    data: cython.const[cython.uchar][::1],
    vertices: cython.longlong,
    leading: cython.int,
    tails: cython.int[::1],
    heads: cython.int[::1],
    vertex_costs: cython.double[::1],
    arc_costs: cython.double[::1],
) -> tuple[int, int, int]:
    """Fill the arrays from `data`, which ends in a line break. Return the rows, the arcs and the offset of a fault.

    Each row begins with `leading` numbers, the last of which goes to `vertex_costs` if that is not empty. If
    `arc_costs` is not empty, a cost follows each head. Arcs beyond the room in `tails` are only counted. The offset
    is -1 if all is well, that of a line break if its row ends too soon, and else that of the word at fault.
    """
    at: cython.Py_ssize_t = 0
    first: cython.Py_ssize_t
    row: cython.Py_ssize_t = 0
    arcs: cython.Py_ssize_t = 0
    column: cython.Py_ssize_t = 0
    value: cython.longlong
    cost_is_due: cython.bint = False
    while at < len(data):
        if data[at] == NEWLINE:
            if cost_is_due or (column < leading and row < vertices):
                return row, arcs, at
            row += 1
            column = 0
            at += 1
        elif data[at] <= SPACE:
            at += 1
        elif data[at] == PERCENT or data[at] == HASH:
            while data[at] != NEWLINE:
                at += 1
            if column == 0:  # a line that is all comment is no row
                at += 1
        else:
            first = at
            value = 0
            while ZERO <= data[at] <= NINE and value <= LARGEST:
                value = value * 10 + (data[at] - ZERO)
                at += 1
            if data[at] > SPACE or value > LARGEST or row >= vertices:
                return row, arcs, first
            if column < leading:
                if row < len(vertex_costs):
                    vertex_costs[row] = value
            elif cost_is_due:
                if arcs <= len(arc_costs):
                    arc_costs[arcs - 1] = value
                cost_is_due = False
            elif 1 <= value <= vertices:
                if arcs < len(tails):
                    tails[arcs] = row
                    heads[arcs] = value - 1
                arcs += 1
                cost_is_due = len(arc_costs) > 0
            else:
                return row, arcs, first
            column += 1
    return row, arcs, -1

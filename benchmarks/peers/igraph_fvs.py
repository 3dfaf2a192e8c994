"""igraph's exact `feedback_vertex_set` as a PACE solver: a graph on standard input, the vertices on standard output."""

import sys

import igraph


def main() -> None:
    header, *lines = (line for line in sys.stdin if not line.startswith("%"))
    arcs = [(tail, int(head) - 1) for tail, line in enumerate(lines) for head in line.split()]
    graph = igraph.Graph(int(header.split()[0]), arcs, directed=True)
    for vertex in graph.feedback_vertex_set():
        print(vertex + 1)


if __name__ == "__main__":
    main()

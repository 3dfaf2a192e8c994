"""The reduction rules by name. LOOP, which removes a vertex with a self-loop, is always on."""

from enum import IntFlag, auto


class Rule(IntFlag):
    IN_OUT_0 = auto()
    IN_OUT_1 = auto()
    """Across a 2-cycle this is loop generation."""
    SCC = auto()
    KEPT = auto()
    PIE = auto()
    DOME = auto()
    CHORDLESS = auto()
    CORE = auto()
    DOMINATION = auto()
    UNCONFINED = auto()
    OUTWEIGH = auto()
    TRANSFER = auto()
    FUNNEL = auto()
    STRUCTION = auto()


PUBLISHED = Rule.IN_OUT_0 | Rule.IN_OUT_1 | Rule.SCC | Rule.KEPT
"""The rules of Bresich et al., and the bypass of kept vertices."""
ALL = ~Rule(0)
UNFOLDED = ALL & ~(Rule.TRANSFER | Rule.FUNNEL | Rule.STRUCTION)
"""All rules under which the vertices that are left keep their meaning and their cost."""

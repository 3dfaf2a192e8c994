"""Which metadata locks exclude which, after the compatibility matrices in the servers' sql/mdl.cc."""

_S, _SH, _SR, _SW = "SHARED", "SHARED_HIGH_PRIO", "SHARED_READ", "SHARED_WRITE"
_SWLP, _SU, _SRO = "SHARED_WRITE_LOW_PRIO", "SHARED_UPGRADABLE", "SHARED_READ_ONLY"
_SNW, _SNRW, _X, _IX = "SHARED_NO_WRITE", "SHARED_NO_READ_WRITE", "EXCLUSIVE", "INTENTION_EXCLUSIVE"

# MariaDB's FLUSH TABLES WITH READ LOCK, and the statements that it holds up.
_FLUSHES = ("BACKUP_FTWRL1", "BACKUP_FTWRL2")
_CHANGES = ("BACKUP_DML", "BACKUP_TRANS_DML", "BACKUP_SYS_DML", "BACKUP_DDL")

# The relation is symmetric, so each pair stands once.
_CONFLICTS = {
    _X: (_S, _SH, _SR, _SW, _SWLP, _SU, _SRO, _SNW, _SNRW, _X, _IX),
    _SNRW: (_SR, _SW, _SWLP, _SU, _SRO, _SNW, _SNRW),
    _SNW: (_SW, _SWLP, _SU, _SNW),
    _SRO: (_SW, _SWLP),
    _SU: (_SU,),
    _IX: (_S,),
    _FLUSHES[0]: _CHANGES,
    _FLUSHES[1]: (*_CHANGES, "BACKUP_COMMIT"),
}

_YIELDS_TO = {
    _S: (_X,),
    _SR: (_SNRW, _X),
    _SW: (_SNW, _SNRW, _X),
    _SWLP: (_SRO, _SNW, _SNRW, _X),
    _SU: (_X,),
    _SRO: (_SW, _SNRW, _X),
    _SNW: (_X,),
    _SNRW: (_X,),
    _IX: (_S, _X),
    **dict.fromkeys(_CHANGES, _FLUSHES),
}

MODES = frozenset(_CONFLICTS).union(*_CONFLICTS.values())


def conflicts(wanted: str, granted: str) -> bool:
    return granted in _CONFLICTS.get(wanted, ()) or wanted in _CONFLICTS.get(granted, ())


def yields_to(wanted: str, pending: str) -> bool:
    return pending in _YIELDS_TO.get(wanted, ())

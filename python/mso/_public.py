"""The names of the package."""

from ._automata import Automaton, Edge, Letter, TreeAutomaton
from ._errors import Error, InternalError, LimitError, RejectedError
from ._limits import Limits
from ._native import VERSION as __version__
from ._programs import Program, Query, Settings, load, parse
from ._questions import check, conflict, equiv, implies, prove, sat, valid
from ._transducers import Transducer, TransducerClaim, Word
from ._values import (
    Answer,
    Assignment,
    Comparison,
    Conflict,
    Kind,
    Passage,
    Proof,
    Proofs,
    Status,
    Value,
    Verdict,
)

__all__ = [
    "Answer",
    "Assignment",
    "Automaton",
    "Comparison",
    "Conflict",
    "Edge",
    "Error",
    "InternalError",
    "Kind",
    "Letter",
    "LimitError",
    "Limits",
    "Passage",
    "Program",
    "Proof",
    "Proofs",
    "Query",
    "RejectedError",
    "Settings",
    "Status",
    "Transducer",
    "TransducerClaim",
    "TreeAutomaton",
    "Value",
    "Verdict",
    "Word",
    "__version__",
    "check",
    "conflict",
    "equiv",
    "implies",
    "load",
    "parse",
    "prove",
    "sat",
    "valid",
]

# Pickles and tracebacks then name the public place, which stays the same from release to release.
for _item in (*map(globals().get, __all__), Automaton.parse, TreeAutomaton.parse, Transducer.parse):
    if getattr(_item, "__module__", "").startswith("mso._"):
        _item.__module__ = "mso"

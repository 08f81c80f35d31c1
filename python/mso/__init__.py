"""Decides monadic second-order logic on words and trees, and temporal logic on finite traces.

>>> import mso
>>> answer = mso.check("var1 x; var2 P; x > 2 & P = {0, x};", timeout=10)
>>> answer.verdict, answer.example["P"]
('satisfiable', {0, 3})
>>> dfa = mso.parse("G(a -> F b)", logic="ltlf").main.automaton()
>>> dfa.accepts([{"a"}, {"b"}])
True

Whatever may take long takes the keywords of `Limits`, lets other threads run, and stops at Ctrl-C.
"""

from ._automata import Automaton, Edge, TreeAutomaton
from ._errors import Error, InternalError, LimitError, RejectedError
from ._limits import Limits
from ._native import VERSION
from ._programs import Program, Query, Settings, load, parse
from ._questions import check, conflict, equiv, implies, prove, sat, valid
from ._transducers import Transducer, TransducerClaim
from ._values import Answer, Assignment, Comparison, Passage, Proof

__version__ = VERSION

__all__ = [
    "Answer",
    "Assignment",
    "Automaton",
    "Comparison",
    "Edge",
    "Error",
    "InternalError",
    "LimitError",
    "Limits",
    "Passage",
    "Program",
    "Proof",
    "Query",
    "RejectedError",
    "Settings",
    "Transducer",
    "TransducerClaim",
    "TreeAutomaton",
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
for _name in __all__:
    globals()[_name].__module__ = __name__

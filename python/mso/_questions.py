"""One question about a text. The limits hold for reading it, and again for the question."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._programs import Settings, parse
from ._values import Answer, Assignment, Comparison, Conflict, Proof, Proofs

if TYPE_CHECKING:
    from typing_extensions import Unpack


def check(text: str, **settings: Unpack[Settings]) -> Answer:
    """The verdict on the main formula, a shortest example and a shortest counterexample."""
    return parse(text, **settings).main.check()


def sat(text: str, **settings: Unpack[Settings]) -> Assignment | None:
    """A shortest example of the main formula, or None if it is unsatisfiable."""
    return parse(text, **settings).main.example()


def valid(text: str, **settings: Unpack[Settings]) -> Proof:
    """Whether the main formula is valid and, if not, how it fails."""
    return parse(text, **settings).main.valid()


def prove(text: str, **settings: Unpack[Settings]) -> Proofs:
    """What becomes of each `verify` and `cover` or, if there is none, of the main formula."""
    return parse(text, **settings).prove()


def conflict(text: str, **settings: Unpack[Settings]) -> Conflict | None:
    """A minimal set of conjuncts and `assert`s that cannot hold together, or None if all can."""
    return parse(text, **settings).conflict()


def implies(first: str, second: str, **settings: Unpack[Settings]) -> Comparison:
    """Whether each example of the first main formula is one of the second."""
    return parse(first, **settings).main.implies(parse(second, **settings).main)


def equiv(first: str, second: str, **settings: Unpack[Settings]) -> Comparison:
    """Whether the two main formulas have the same examples."""
    return parse(first, **settings).main.equiv(parse(second, **settings).main)

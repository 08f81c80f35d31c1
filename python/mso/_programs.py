"""Programs and their queries."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._automata import Automaton, TreeAutomaton, names_of
from ._errors import warn
from ._limits import Limits, _Limits, packed
from ._values import Answer, Assignment, Comparison, Conflict, Kind, Passage, Proof, Proofs, assignment, proof

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Settings(Limits, total=False):
    """Keywords that say how a text is read, beside those of `Limits`.

    logic: "mso" for MONA's language, or "ltlf" for a temporal formula. By default it is the former,
        unless a file ends in .ltlf.
    dialect: whether a temporal formula is "plain", or is read as "spot" or "lydia" would. By default it
        is plain, but a word that those read otherwise, such as `Fdone`, is an error.
    next: whether a plain `X` is "strong" or "weak". By default it is weak beside an `X[!]`, and in the
        dialects of Spot and Lydia.
    at_start, at_end: whether a temporal formula is read at the first step, or at the last. By default
        it is the last only for one with past operators and no future ones.
    allow_files: whether `include`, `import` and `export` work. By default they do in `load` only.
    allow_vacuous: whether a claim is proved even if its premises can never hold.
    """

    logic: Literal["mso", "ltlf"] | None
    dialect: Literal["plain", "spot", "lydia"] | None
    next: Literal["strong", "weak"] | None
    at_start: bool
    at_end: bool
    allow_files: bool
    allow_vacuous: bool


def parse(text: str, **settings: Unpack[Settings]) -> Program:
    """Reads a program in MONA's language or, with `logic="ltlf"`, a temporal formula."""
    reading, limits = _split(settings, False)
    return Program(_native.Program.parse(text, reading, limits), limits)


def load(path: str | os.PathLike[str], **settings: Unpack[Settings]) -> Program:
    """Reads a program or a temporal formula from a file."""
    reading, limits = _split(settings, True)
    return Program(_native.Program.load(path, reading, limits), limits)


def _split(settings: Mapping[str, Any], allow_files: bool) -> tuple[dict[str, Any], _Limits]:
    rest = dict(settings)
    reading = {key: rest.pop(key, None) for key in ("logic", "dialect", "next")}
    reading |= {key: rest.pop(key, False) for key in ("at_start", "at_end", "allow_vacuous")}
    reading["allow_files"] = rest.pop("allow_files", allow_files)
    return reading, packed(rest)


class Program:
    """Declarations, a main formula, and any `verify`s and `cover`s. `parse` and `load` make one."""

    __slots__ = ("_limits", "_native")

    def __init__(self, native: _native.Program, limits: _Limits) -> None:
        self._native, self._limits = native, limits
        warn(native.warnings())

    def __repr__(self) -> str:
        return f"<mso.Program with the variables {list(self.variables)}>"

    @property
    def main(self) -> Query:
        """The main formula."""
        return Query(self, 0, None)

    @property
    def queries(self) -> list[Query]:
        """The main formula, and then each `verify` and `cover`."""
        return [Query(self, index, title) for index, title in enumerate(self._native.titles())]

    @property
    def variables(self) -> dict[str, Kind]:
        """The free variables with their kinds, in the order of declaration."""
        return dict(self._native.variables())

    @property
    def warnings(self) -> list[str]:
        """What is allowed, but is likely to be a slip."""
        return self._native.warnings()

    @property
    def next(self) -> Literal["strong", "weak"] | None:
        """The reading that a plain `X` got, if there is one."""
        return self._native.plain_next()

    @property
    def read_at(self) -> Literal["first", "last"] | None:
        """The step at which it is read, if it is a temporal formula."""
        return self._native.read_at()

    def prove(self, **limits: Unpack[Limits]) -> Proofs:
        """What becomes of each `verify` and `cover` or, if there is none, of the main formula."""
        found = self._native.prove_all(packed(limits, self._limits))
        titles = self._native.titles()[-len(found) :]
        return Proofs(proof(title, it, self._native) for title, it in zip(titles, found, strict=True))

    def conflict(self, **limits: Unpack[Limits]) -> Conflict | None:
        """A minimal set of conjuncts and `assert`s that cannot hold together, or None if all can."""
        found, warnings = self._native.conflict(packed(limits, self._limits))
        warn(warnings)
        return None if found is None else Conflict(Passage(*it) for it in found)


class Query:
    """The main formula of a `program`, or a `verify` or `cover` with its `title`."""

    __slots__ = ("_index", "program", "title")

    def __init__(self, program: Program, index: int, title: str | None) -> None:
        self.program, self._index, self.title = program, index, title

    def __repr__(self) -> str:
        return f"<mso.Query {self.title or self._index or 'main'!r}>"

    def check(self, **limits: Unpack[Limits]) -> Answer:
        """The verdict, a shortest example and a shortest counterexample."""
        native = self.program._native
        verdict, example, counterexample, warnings = native.check(self._index, self._packed(limits))
        warn(warnings)
        return Answer(verdict, assignment(example, native), assignment(counterexample, native))

    def example(self, **limits: Unpack[Limits]) -> Assignment | None:
        """A shortest assignment that makes the formula true."""
        native = self.program._native
        return assignment(native.witness(self._index, True, self._packed(limits)), native)

    def counterexample(self, **limits: Unpack[Limits]) -> Assignment | None:
        """A shortest assignment that makes the formula false."""
        native = self.program._native
        return assignment(native.witness(self._index, False, self._packed(limits)), native)

    def valid(self, **limits: Unpack[Limits]) -> Proof:
        """Whether `check` would say "valid" and, if not, how the formula fails."""
        native = self.program._native
        return proof(self.title, native.valid(self._index, self._packed(limits)), native)

    def prove(self, **limits: Unpack[Limits]) -> Proof:
        """Whether the claim holds in ordinary logic and, if not, how it fails."""
        native = self.program._native
        return proof(self.title, native.prove(self._index, self._packed(limits)), native)

    def implies(self, other: Query, **limits: Unpack[Limits]) -> Comparison:
        """Whether each example of this formula is one of the other. Variables are matched by name."""
        return self._compare(other, False, limits)

    def equiv(self, other: Query, **limits: Unpack[Limits]) -> Comparison:
        """Whether the two formulas have the same examples. Variables are matched by name."""
        return self._compare(other, True, limits)

    def evaluate(
        self,
        values: Mapping[str, Any] | Iterable[Iterable[str]],
        *,
        length: int | None = None,
        word: str | None = None,
        tree: Iterable[str] | None = None,
        **limits: Unpack[Limits],
    ) -> bool | None:
        """The value on an assignment, or None where the formula is undefined.

        `values` is an `Assignment`, a dict like one, or a trace: for each step, the sets that hold.
        A dict needs a `length` in M2L-Str, and a `word` if there is an alphabet.
        """
        if isinstance(values, Assignment):
            length = values.length if length is None else length
            word, tree = values.word if word is None else word, values.tree if tree is None else tree
        elif not isinstance(values, Mapping):
            steps = [names_of(step) for step in values]
            sets = (name for name, kind in self.program.variables.items() if kind == "set")
            values = {name: {at for at, step in enumerate(steps) if name in step} for name in sets}
            length = len(steps)
        given = (dict(values), length, word, None if tree is None else list(tree))
        return self.program._native.evaluate(self._index, given, self._packed(limits))

    def automaton(self, **limits: Unpack[Limits]) -> Automaton:
        """The minimal automaton of a formula about words."""
        if self.program._native.is_on_trees():
            raise TypeError("the formula is about trees; use tree_automaton()")
        return Automaton(self.program._native.automaton(self._index, self._packed(limits)))

    def tree_automaton(self, **limits: Unpack[Limits]) -> TreeAutomaton:
        """The minimal automaton of a formula about trees."""
        if not self.program._native.is_on_trees():
            raise TypeError("the formula is about words; use automaton()")
        return TreeAutomaton(self.program._native.tree_automaton(self._index, self._packed(limits)))

    def _compare(self, other: Query, both_ways: bool, limits: Limits) -> Comparison:
        native = self.program._native
        holds, found, warnings = native.compare(
            self._index, other._formula(), both_ways, self._packed(limits)
        )
        warn(warnings)
        return Comparison(holds, assignment(found, native))

    def _formula(self) -> tuple[_native.Program, int]:
        return self.program._native, self._index

    def _packed(self, limits: Limits) -> _Limits:
        return packed(limits, self.program._limits)

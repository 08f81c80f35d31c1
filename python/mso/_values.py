"""Answers and their witnesses. All of them can be pickled.

An old pickle lacks the fields that were added since, so each new field needs a default.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any, Literal, NoReturn, TypeAlias, TypedDict

from ._errors import warn
from ._limits import NONE

if TYPE_CHECKING:
    from . import _native

# stubtest wants these to be unions at run time too.
Verdict: TypeAlias = Literal["valid"] | Literal["satisfiable"] | Literal["unsatisfiable"]
Status: TypeAlias = Literal["accepting"] | Literal["rejecting"] | Literal["undefined"]
Kind: TypeAlias = Literal["boolean"] | Literal["position"] | Literal["set"]
Value: TypeAlias = bool | int | set[int] | str | set[str]

_Witness: TypeAlias = tuple[dict[str, Value], int, str | None, int | None, list[str] | None]
_Given: TypeAlias = tuple[dict[str, Any], int | None, str | None, list[str] | None]
_Quotation: TypeAlias = tuple[str, int, int, str, str | None]


class _Proved(TypedDict):
    holds: bool
    is_cover: bool
    example: _Witness | None
    counterexample: _Witness | None
    bound: dict[str, Value] | None
    conjunct: _Quotation | None
    hidden_by: _Quotation | None
    without_value: _Quotation | None
    impossible_premises: list[_Quotation] | None
    warnings: list[str]


# A notebook shows so many positions of a word.
_MAX_COLUMNS = 200


class Assignment(Mapping[str, Value]):
    """Values for the free variables, by name. It is always true, even without variables.

    A Boolean is a `bool`, a position an `int` and a set a `set`. On trees, a node is a string such as
    "root.0.1". `length` is that of the word, and `word` its text if there is an alphabet. On trees,
    `depth` counts the levels, and `tree` has the nodes of the tree in M2L-Tree.
    """

    __slots__ = ("_program", "_values", "depth", "length", "tree", "word")

    def __init__(
        self,
        values: dict[str, Value],
        length: int = 0,
        word: str | None = None,
        depth: int | None = None,
        tree: list[str] | None = None,
    ) -> None:
        self._values, self.length, self.word, self.depth, self.tree = values, length, word, depth, tree
        self._program: _native.Program | None = None

    def __getitem__(self, name: str) -> Value:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return self._parts() == other._parts() if isinstance(other, Assignment) else self._values == other

    def __reduce__(self) -> tuple[type[Assignment], _Witness]:
        return Assignment, self._parts()

    def __repr__(self) -> str:
        more = {"length": self.length} if self.depth is None else {"depth": self.depth}
        shown = {**more, "word": self.word, "tree": self.tree}.items()
        return f"Assignment({self._values!r}{''.join(f', {k}={v!r}' for k, v in shown if v is not None)})"

    @property
    def trace(self) -> list[set[str]]:
        """For each position of the word, the names of the sets and the positions that hold there."""
        steps: list[set[str]] = [set() for _ in range(self.length)]
        for name, value in self._values.items():
            for at in value if isinstance(value, set) else {value}:
                if type(at) is int:
                    steps[at].add(name)
        return steps

    def draw(self, format: Literal["text", "dot", "svg"] = "text") -> str:
        """A witness on trees as a tree. One that was pickled has lost the program that this needs."""
        if self._program is None:
            raise ValueError("only a witness on trees that comes from its program can be drawn")
        return self._program.draw((self._values, None, None, self.tree), format, NONE)

    def _parts(self) -> _Witness:
        return self._values, self.length, self.word, self.depth, self.tree

    def _repr_html_(self) -> str:
        if self._program is not None:
            return self.draw("svg")
        steps = self.trace[:_MAX_COLUMNS]
        rows = [["", *map(str, range(len(steps))), *"…"[: self.length > _MAX_COLUMNS]]] if steps else []
        for name, value in self._values.items():
            if steps and not isinstance(value, bool):
                rows.append([name, *("1" if name in step else "·" for step in steps)])
            else:
                rows.append([name, str(value)])
        cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
        caption = "" if self.word is None else f"<caption>{escape(repr(self.word))}</caption>"
        return f"<table>{caption}{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"


def assignment(found: _Witness | None, program: _native.Program) -> Assignment | None:
    """A witness of the library. One on trees keeps its program, to be drawn."""
    if found is None:
        return None
    made = Assignment(*found)
    if made.depth is not None:
        made._program = program
    return made


def _with_witnesses(headline: str, **witnesses: Assignment | None) -> str:
    shown = (f"<p>{role}:</p>{it._repr_html_()}" for role, it in witnesses.items() if it is not None)
    return f"<p><b>{headline}</b></p>{''.join(shown)}"


@dataclass(frozen=True)
class Answer:
    """A verdict, with a shortest example and a shortest counterexample where there are any."""

    verdict: Verdict
    example: Assignment | None
    counterexample: Assignment | None

    def __bool__(self) -> NoReturn:
        raise TypeError("an answer is neither true nor false; compare its `.verdict`, as with 'valid'")

    def _repr_html_(self) -> str:
        return _with_witnesses(self.verdict, example=self.example, counterexample=self.counterexample)


@dataclass(frozen=True)
class Passage:
    """A piece of a formula's text, where it starts, and the `name` of a temporal requirement around it."""

    file: str
    line: int
    column: int
    text: str
    name: str | None = None


@dataclass(frozen=True)
class Proof:
    """What became of a claim. It is true if the claim `holds`.

    A `cover` holds if it has an `example`. Any other claim that fails has a `counterexample`, or is true
    only because its `impossible_premises` never are, or else is never defined.

    `bound` has the values that decide its outermost quantifiers, and `conjunct` the part that fails.
    `hidden_by` is the restriction that hides the counterexample from `check`. If the claim has no value
    on it, `without_value` is the parameter, `%` or `import` to blame. These are None where they do not
    apply, or where finding them took far longer than the verdict.
    """

    title: str | None
    holds: bool
    counterexample: Assignment | None
    bound: dict[str, Value] | None
    conjunct: Passage | None
    impossible_premises: list[Passage] | None
    is_cover: bool = False
    example: Assignment | None = None
    hidden_by: Passage | None = None
    without_value: Passage | None = None

    def __bool__(self) -> bool:
        return self.holds

    def _repr_html_(self) -> str:
        if self.is_cover:
            return _with_witnesses("covered" if self.holds else "not covered", example=self.example)
        if self.counterexample:
            failure = "without a value" if self.without_value else "refuted"
        else:
            failure = "vacuous" if self.impossible_premises else "never defined"
        return _with_witnesses("proved" if self.holds else failure, counterexample=self.counterexample)


class Proofs(list[Proof]):
    """What became of each claim of a program. It is true only if all of them hold."""

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self)


class Conflict(list[Passage]):
    """Conjuncts that cannot hold together. It is true even if empty, when the `where`s are to blame."""

    def __bool__(self) -> bool:
        return True


def proof(title: str | None, found: _Proved, program: _native.Program) -> Proof:
    """A proof of the library, whose warnings are issued."""

    def passage(quoted: _Quotation | None) -> Passage | None:
        return None if quoted is None else Passage(*quoted)

    warn(found["warnings"])
    premises = found["impossible_premises"]
    return Proof(
        title=title,
        holds=found["holds"],
        counterexample=assignment(found["counterexample"], program),
        bound=found["bound"],
        conjunct=passage(found["conjunct"]),
        impossible_premises=None if premises is None else [Passage(*it) for it in premises],
        is_cover=found["is_cover"],
        example=assignment(found["example"], program),
        hidden_by=passage(found["hidden_by"]),
        without_value=passage(found["without_value"]),
    )


@dataclass(frozen=True)
class Comparison:
    """Whether one formula implies another, or is equivalent to it. It is true if that `holds`.

    If it does not, and there is no `counterexample`, the restrictions of a side exclude everything.
    """

    holds: bool
    counterexample: Assignment | None

    def __bool__(self) -> bool:
        return self.holds

"""Automata on words and on trees."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._errors import Error
from ._limits import NONE, Limits, packed
from ._values import Assignment, Kind, Status

if TYPE_CHECKING:
    import networkx
    from typing_extensions import Unpack

# The names that hold, or all names with their truth. With an alphabet: a symbol, or one with such names.
Letter: TypeAlias = Iterable[str] | Mapping[str, bool] | tuple[str, Iterable[str]]

# The cubes that are fetched at first; each further fetch has four times as many.
_FIRST_CUBES = 256
# A notebook shows so many characters of a tree automaton.
_MAX_SHOWN = 20_000


def names_of(step: Any) -> list[str]:
    """The names that hold at one step of a trace."""
    if isinstance(step, str):
        raise TypeError(f"a step is a set of names, such as {{{step!r}}}, not a string")
    return [name for name, holds in step.items() if holds] if isinstance(step, Mapping) else list(step)


@dataclass(frozen=True)
class Edge:
    """The letters that lead from one state to another, as a formula with `~`, `&`, `|` and `<=>`."""

    source: int
    target: int
    guard: str


class Automaton:
    """A complete deterministic automaton on words. Its states are the numbers below `states`.

    A letter is the set of the variables that hold at a position, or a dict from names to truth values.
    Other names in it make no difference. If there is an alphabet, a letter is one of its symbols, or a
    pair of a symbol and such a set.
    """

    __slots__ = ("_native",)

    def __init__(self, native: _native.Automaton) -> None:
        self._native = native

    @staticmethod
    def parse(text: str) -> Automaton:
        """Reads what `write` gives as "json" or "mona"."""
        return Automaton(_native.Automaton.parse(text))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Automaton) and self._native.equals(other._native)

    def __hash__(self) -> int:
        return hash((self.states, *self.variables))

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return Automaton.parse, (self.write("json"),)

    def __repr__(self) -> str:
        return f"<mso.Automaton with {self.states} states over {list(self.variables)}>"

    def __str__(self) -> str:
        return self.write()

    @property
    def variables(self) -> dict[str, Kind]:
        """The variables with their kinds, in the order of declaration."""
        return dict(self._native.variables())

    @property
    def states(self) -> int:
        """The number of states."""
        return self._native.states()

    @property
    def start(self) -> int:
        """The state of the empty word, where any Booleans are false."""
        return self._native.start([])

    @property
    def accepting(self) -> set[int]:
        """The accepting states."""
        return {state for state in range(self.states) if self._native.status(state) == "accepting"}

    def start_with(self, booleans: Iterable[str]) -> int:
        """The state of the empty word, where just these Booleans are true."""
        return self._native.start(names_of(booleans))

    def status(self, state: int) -> Status:
        """What the state says of the words that lead to it."""
        status = self._native.status(state)
        if status is None:
            raise IndexError(f"there is no state {state}")
        return status

    def step(self, state: int, letter: Letter) -> int:
        """The state after one more letter."""
        return self.run([letter], state)

    def run(self, word: Iterable[Letter], state: int | None = None) -> int:
        """The state that the word leads to, from the given one or from the start."""
        letters: Any = word
        steps: list[tuple[list[str], str | None]]
        if self._native.has_alphabet():
            steps = [([], it) if isinstance(it, str) else (names_of(it[1]), it[0]) for it in letters]
        else:
            steps = [(names_of(it), None) for it in letters]
        return self._native.run(self.start if state is None else state, steps)

    def accepts(self, word: Iterable[Letter]) -> bool:
        """Whether the word leads from the start to an accepting state."""
        return self._native.status(self.run(word)) == "accepting"

    def edges(self, **limits: Unpack[Limits]) -> list[Edge]:
        """All edges, by their sources and then by their targets."""
        found = self._native.edges(packed(limits))
        return [Edge(source, target, guard) for source, target, guard in found if source is not None]

    def cubes(self, source: int, target: int) -> Iterator[dict[str, bool]]:
        """The guard of an edge as disjoint conjunctions. There can be exponentially many."""
        done, most = 0, _FIRST_CUBES
        while True:
            found = self._native.cubes(source, target, most)
            yield from map(dict, found[done:])
            if len(found) < most:
                return
            done, most = most, 4 * most

    def two_valued(self, **limits: Unpack[Limits]) -> Automaton:
        """The minimal automaton that accepts the same words, and has no undefined state."""
        return Automaton(self._native.two_valued(packed(limits)))

    def count(self, length: int, **limits: Unpack[Limits]) -> int:
        """The exact number of examples of that length."""
        return int.from_bytes(self._native.count(length, packed(limits)), "little")

    def sample(
        self, length: int, n: int = 1, *, seed: int | None = None, **limits: Unpack[Limits]
    ) -> list[Assignment]:
        """`n` uniformly random examples of that length, or none if there is none."""
        return [Assignment(*found) for found in self._native.sample(length, n, seed, packed(limits))]

    def write(
        self, format: Literal["text", "json", "dot", "svg", "mona", "hoa"] = "text", **limits: Unpack[Limits]
    ) -> str:
        """The automaton as `mso dfa` writes it."""
        return self._native.write(format, packed(limits))

    def to_networkx(self, **limits: Unpack[Limits]) -> networkx.DiGraph[int]:
        """A graph whose nodes have `status` and `accepting`, and whose edges have `guard`.

        The graph's own attribute `start` is the start. It needs the package networkx.
        """
        import networkx

        graph: networkx.DiGraph[int] = networkx.DiGraph(start=self.start)
        for edge in self.edges(**limits):
            status = self.status(edge.source)
            graph.add_node(edge.source, status=status, accepting=status == "accepting")
            graph.add_edge(edge.source, edge.target, guard=edge.guard)
        return graph

    def _repr_svg_(self) -> str | None:
        try:
            return self._native.write("svg", NONE)
        except Error:
            # It is too large to draw, and the notebook shows `repr`.
            return None


class TreeAutomaton:
    """A deterministic automaton that reads a binary tree from the leaves up."""

    __slots__ = ("_native",)

    def __init__(self, native: _native.TreeAutomaton) -> None:
        self._native = native

    @staticmethod
    def parse(text: str) -> TreeAutomaton:
        """Reads what `write` gives as "json" or "mona"."""
        return TreeAutomaton(_native.TreeAutomaton.parse(text))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TreeAutomaton) and self._native.equals(other._native)

    def __hash__(self) -> int:
        return hash((self.states, *self.variables))

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return TreeAutomaton.parse, (self.write("json"),)

    def __repr__(self) -> str:
        return f"<mso.TreeAutomaton with {self.states} states over {list(self.variables)}>"

    def __str__(self) -> str:
        return self.write()

    @property
    def variables(self) -> dict[str, Kind]:
        """The variables with their kinds, in the order of declaration."""
        return dict(self._native.variables())

    @property
    def states(self) -> int:
        """The number of states in all state spaces together."""
        return self._native.states()

    def write(self, format: Literal["text", "json", "mona"] = "text", **limits: Unpack[Limits]) -> str:
        """The automaton as `mso dfa` writes it."""
        return self._native.write(format, packed(limits))

    def _repr_html_(self) -> str:
        text = self.write()
        return f"<pre>{escape(text[:_MAX_SHOWN])}{'…' if len(text) > _MAX_SHOWN else ''}</pre>"

"""Symbolic transducers."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._errors import Error, RejectedError, warn
from ._limits import Limits, packed
from ._programs import Query, parse

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A word of `char`, of `u8`, or of another type.
Word: TypeAlias = str | bytes | list[int]


@dataclass(frozen=True)
class TransducerClaim:
    """What became of a claim about a transducer. It is true if the claim `holds`.

    Otherwise `input` is a shortest word that refutes it, and `output` the output on that. In a
    comparison, `other_output` is the second transducer's, and an output of None is a rejection.
    A claim that fails without an `input` is vacuous, as its `warning` says: no input is accepted.
    """

    holds: bool
    input: Word | None = None
    output: Word | None = None
    other_output: Word | None = None
    warning: str | None = None

    def __bool__(self) -> bool:
        return self.holds


class Transducer:
    """A program that turns one word into another. `str` gives the text of its .st file.

    A word of `char` is a `str`, one of `u8` is `bytes`, and any other is a list of numbers.
    """

    __slots__ = ("_native",)

    def __init__(self, native: _native.Transducer) -> None:
        self._native = native
        warn(native.warnings())

    @staticmethod
    def parse(text: str, **limits: Unpack[Limits]) -> Transducer:
        """Reads the text of a .st file."""
        return Transducer(_native.Transducer.parse(text, packed(limits)))

    @staticmethod
    def load(path: str | os.PathLike[str], **limits: Unpack[Limits]) -> Transducer:
        """Reads a .st file."""
        return Transducer(_native.Transducer.load(path, packed(limits)))

    @staticmethod
    def huffman(text: bytes) -> tuple[Transducer, Transducer]:
        """The encoder, from `u8` to `u1`, and the decoder of Huffman's code for the text."""
        encoder, decoder = _native.Transducer.huffman(text)
        return Transducer(encoder), Transducer(decoder)

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return Transducer.parse, (str(self),)

    def __repr__(self) -> str:
        return f"<mso.Transducer from {self.input} to {self.output} with {self.states} states>"

    def __str__(self) -> str:
        return self.write()

    @property
    def input(self) -> str:
        """The type of the letters that it reads, such as "u8" or "char"."""
        return self._native.types()[0]

    @property
    def output(self) -> str:
        """The type of the letters that it emits."""
        return self._native.types()[1]

    @property
    def states(self) -> int:
        """The number of states."""
        return self._native.states()

    @property
    def warnings(self) -> list[str]:
        """What is likely to be a slip in its text, or what `minimize` left undecided."""
        return self._native.warnings()

    def run(self, word: str | bytes | Iterable[int], **limits: Unpack[Limits]) -> Word:
        """The output on a word. It raises `RejectedError` if the word is rejected."""
        stream, rejection = self._native.run(_encoded(word, self.input), packed(limits))
        output = _decoded(stream, self.output)
        if rejection is not None:
            raise RejectedError(rejection[2], rejection[0], output)
        return output

    def then(self, next: Transducer, **limits: Unpack[Limits]) -> Transducer:
        """One transducer that does what `next` does to the output of this one."""
        return Transducer(self._native.then(next._native, packed(limits)))

    def minimize(self, **limits: Unpack[Limits]) -> Transducer:
        """One for the same function, which is minimal if this one is deterministic and has no registers."""
        return Transducer(self._native.minimize(packed(limits)))

    def equiv(self, other: Transducer, **limits: Unpack[Limits]) -> TransducerClaim:
        """Whether the two compute the same function."""
        found = self._native.difference(other._native, packed(limits))
        if found is None:
            return TransducerClaim(True)
        own, others = (None if it is None else _word(it, self.output) for it in found[1])
        return TransducerClaim(False, _word(found[0], self.input), own, others)

    def check(
        self,
        output: Query | str,
        *,
        input: Query | str | None = None,
        allow_vacuous: bool = False,
        **limits: Unpack[Limits],
    ) -> TransducerClaim:
        """Whether the formula `output` is true on every output, of the inputs on which `input` is true.

        Both are closed formulas, or their texts, after `m2l-str; alphabet unicode;` or `alphabet ascii;`.
        """

        def formula(given: Query | str) -> tuple[_native.Program, int]:
            return (parse(given, **limits).main if isinstance(given, str) else given)._formula()

        holds, found, warning = self._native.check(
            None if input is None else formula(input), formula(output), allow_vacuous, packed(limits)
        )
        if found is None:
            warn([warning] if warning else [])
            return TransducerClaim(holds, warning=warning)
        return TransducerClaim(False, _word(found[0], self.input), _word(found[1], self.output))

    def write(self, format: Literal["text", "dot", "svg"] = "text") -> str:
        """The text of a .st file, or a drawing."""
        return self._native.write(format)

    def _repr_svg_(self) -> str | None:
        try:
            return self.write("svg")
        except Error:
            # It is too large to draw, and the notebook shows `repr`.
            return None


def _word(letters: list[int], kind: str) -> Word:
    return "".join(map(chr, letters)) if kind == "char" else bytes(letters) if kind == "u8" else letters


def _encoded(word: str | bytes | Iterable[int], kind: str) -> bytes:
    if isinstance(word, str) != (kind == "char") or isinstance(word, int):
        wanted = {"char": "a str", "u8": "bytes"}.get(kind, "a list of numbers")
        raise TypeError(f"the transducer reads {kind}, so it takes {wanted}")
    if isinstance(word, str):
        return word.encode()
    return bytes(word) if kind == "u8" else " ".join(f"{letter:d}" for letter in word).encode()


def _decoded(stream: bytes, kind: str) -> Word:
    return stream.decode() if kind == "char" else stream if kind == "u8" else list(map(int, stream.split()))

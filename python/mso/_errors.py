"""The exceptions, and the warnings."""

import inspect
import warnings
from collections.abc import Iterable


def warn(messages: Iterable[str]) -> None:
    """Issues the library's warnings, each at the line that called into the package."""
    for message in messages:
        frame, level = inspect.currentframe(), 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(message, UserWarning, stacklevel=level)


class Error(Exception):
    """There is no answer. Unless it is of a subclass, the input is wrong.

    `file`, `line` and `column` say where, if the cause has a place; the last two count from 1.
    `help` may say what to do about it.
    """

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        help: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message, self.file, self.line, self.column, self.help = message, file, line, column, help

    def __str__(self) -> str:
        place = "" if self.line is None else f"{self.file}:{self.line}:{self.column}: "
        return place + self.message + (f" ({self.help})" if self.help else "")


class LimitError(Error):
    """A limit was reached. `reason` is "timeout", "memory", or "solver" if an SMT solver failed.

    On trees it can also be "positions", if one automaton would have too many, or "witness", if
    there is one that is too large for the memory.

    The place is that of the subformula that was being built.
    """

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        help: str | None = None,
        reason: str = "timeout",
    ) -> None:
        super().__init__(message, file, line, column, help)
        self.reason = reason


class RejectedError(Error):
    """A transducer rejects its input, after `offset` letters. `output` is what it emitted until then."""

    def __init__(self, message: str, offset: int = 0, output: str | bytes | list[int] = b"") -> None:
        super().__init__(message)
        self.offset, self.output = offset, output


class InternalError(RuntimeError):
    """A fault of mso itself. The process can go on."""

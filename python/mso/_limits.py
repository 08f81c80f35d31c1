"""The keywords that limit a call."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from . import _native

_Limits: TypeAlias = tuple[float | None, int | None, int | None, str | None]


class Limits(TypedDict, total=False):
    """Keywords that every long call takes. Those given to `parse` or `load` also hold for its queries.

    timeout: the seconds that one call may take.
    max_memory: how much the process may grow during one call, in bytes or as "512M" or "8G".
        By default, most of what the machine has free.
    threads: the most that a call keeps busy.
    solver: an SMT solver on the PATH, for the terms of a transducer whose diagrams blow up.
    """

    timeout: float | None
    max_memory: int | str | None
    threads: int | None
    solver: Literal["z3", "cvc5"] | None


NONE: _Limits = (None, None, None, None)


def packed(given: Mapping[str, Any], usual: _Limits = NONE) -> _Limits:
    """The limits as the library takes them, with the `usual` ones for those not given."""
    if not given:
        return usual
    for name in given:
        if name not in Limits.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {name!r}")
    timeout, memory = given.get("timeout", usual[0]), given.get("max_memory", usual[1])
    threads = given.get("threads", usual[2])
    if timeout is not None and not timeout > 0:
        raise ValueError("timeout must be a number of seconds above 0")
    if threads is not None and threads < 1:
        raise ValueError("threads must be at least 1")
    return timeout, None if memory is None else _bytes(memory), threads, given.get("solver", usual[3])


def _bytes(size: float | str) -> int:
    return _native.memory_limit(size if isinstance(size, str) else str(int(size)))

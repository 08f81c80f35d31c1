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

# The command starts here too, and needs none of the names. They, and even `typing`, are slow to import.
TYPE_CHECKING = False

if TYPE_CHECKING:
    from ._public import *  # noqa: F403
    from ._public import __all__ as __all__
else:
    import _thread
    import os as _os

    # A child that is forked during an import would wait for ever for a thread that it lacks.
    _loading = _thread.RLock()
    if hasattr(_os, "register_at_fork"):
        _os.register_at_fork(
            before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
        )

    def __getattr__(name: str) -> object:
        if not name.startswith("_") or name in ("__all__", "__version__"):
            with _loading:
                from . import _public

            globals().update({it: getattr(_public, it) for it in _public.__all__}, __all__=_public.__all__)
        if name not in globals():
            raise AttributeError(f"module 'mso' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))

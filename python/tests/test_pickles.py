"""Pickles of this release and of earlier ones. The files in pickles/ are never edited."""

import pickle
import typing
from pathlib import Path

import mso
import pytest

STORED = sorted(Path(__file__).with_name("pickles").iterdir())


def samples():
    dfa = mso.parse("a U b", logic="ltlf").main.automaton()
    double = mso.Transducer.parse("input u8; output u8; start s; end s; s -> s emit x, x;")
    return {
        "answer": mso.check("var2 P; 1 in P;"),
        "tree answer": mso.check("m2l-tree; var1 x; x > root;"),
        "proof": mso.valid("all1 x: x >= 0 & x < 3;"),
        "comparison": mso.equiv("true;", "false;"),
        "automaton": dfa,
        "edges": dfa.edges(),
        "tree automaton": mso.parse("ws2s; var1 x, y; x < y;").main.tree_automaton(),
        "transducer": double,
        "claim": double.equiv(double.then(double)),
        "limit": mso.LimitError("late", "a.mso", 1, 2, None, "memory"),
        "rejection": mso.RejectedError("no", 4, b"foo"),
    }


def meaning(value):
    if isinstance(value, mso.Transducer):
        return value.run(b"ab")
    return (type(value), vars(value)) if isinstance(value, Exception) else value


def test_a_pickle_names_only_what_is_public():
    for name, value in samples().items():
        data = pickle.dumps(value)
        assert b"mso._" not in data, name
        assert meaning(pickle.loads(data)) == meaning(value), name


def test_an_error_keeps_its_located_message():
    error = pickle.loads(pickle.dumps(samples()["limit"]))
    assert (str(error), error.reason) == ("a.mso:1:2: late", "memory")


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_pickle_opens(path):
    stored, now = pickle.loads(path.read_bytes()), samples()
    assert len(stored) >= 11
    for name, value in stored.items():
        assert meaning(value) == meaning(now[name]), name


def test_the_types_of_fields_can_be_looked_up():
    assert typing.get_type_hints(mso.Answer)["verdict"] == mso.Verdict
    assert typing.get_type_hints(mso.Proof)["bound"] == dict[str, mso.Value] | None
    assert typing.get_type_hints(mso.TransducerClaim)["input"] == mso.Word | None

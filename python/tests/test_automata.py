"""Automata and transducers."""

import itertools
import pickle
import sys
from pathlib import Path

import mso
import pytest

EXAMPLES = Path(__file__).parents[2] / "formulas/transducers"


def temporal(text):
    return mso.parse(text, logic="ltlf").main.automaton()


def test_an_automaton_can_be_walked():
    dfa = temporal("G(a -> F b)")
    assert dfa.accepts([{"a"}, {"b", "other"}]) and not dfa.accepts([{"a": True, "b": False}])
    waiting = dfa.step(dfa.start, {"a"})
    assert [dfa.status(it) for it in (dfa.start, waiting, dfa.run([[]]))] == [
        "undefined",
        "rejecting",
        "accepting",
    ]
    assert mso.Edge(waiting, waiting, "~b") in dfa.edges()
    assert list(dfa.cubes(waiting, waiting)) == [{"b": False}]
    assert (dfa.states, dfa.two_valued().status(0)) == (3, "rejecting")
    with pytest.raises(TypeError, match="not a string"):
        dfa.accepts(["a", "b"])
    with pytest.raises(IndexError):
        dfa.status(3)


def test_cubes_come_one_by_one():
    dfa = temporal(" <-> ".join(f"p{at}" for at in range(60)))
    cubes = list(itertools.islice(dfa.cubes(dfa.start, dfa.accepting.pop()), 600))
    assert len({tuple(cube.values()) for cube in cubes}) == 600
    assert all(dfa.accepts([cube]) for cube in cubes)


def test_an_alphabet_has_symbols():
    dfa = mso.parse('m2l-str; alphabet ascii; var2 P; matches("ab*") & P sub {1};').main.automaton()
    assert dfa.accepts("abb") and dfa.accepts(["a", ("b", {"P"})]) and not dfa.accepts([("a", {"P"})])
    assert {it.word for it in dfa.sample(3, 5)} == {"abb"}


def test_counts_are_exact_and_samples_are_seeded():
    dfa = temporal("F a")
    assert dfa.count(20_000) == 2**20_000 - 1
    assert dfa.sample(9, 3, seed=1) == dfa.sample(9, 3, seed=1) != dfa.sample(9, 3, seed=2)
    assert dfa.sample(0) == []


def test_automata_pickle_and_draw_themselves():
    dfa, gta = temporal('"door open" U b'), mso.parse("ws2s; var1 x, y; x < y;").main.tree_automaton()
    assert [pickle.loads(pickle.dumps(it)) for it in (dfa, gta)] == [dfa, gta]
    assert (
        dfa != temporal("a U b")
        and dfa._repr_svg_().startswith("<svg")
        and gta._repr_html_().startswith("<pre>")
    )
    assert temporal("F(a & X X X X X X X X X b)")._repr_svg_() is None
    with pytest.raises(mso.Error, match="cannot hold the name"):
        dfa.write("mona")


def test_networkx_is_needed_only_for_a_graph(monkeypatch):
    dfa = temporal("a U b")
    graph = dfa.to_networkx()
    goal = dfa.run([{"b"}])
    assert graph.edges[graph.graph["start"], goal]["guard"] == "b" and graph.nodes[goal]["accepting"]
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(ImportError):
        dfa.to_networkx()


def test_transducers_run_on_python_words():
    escape, decode = (mso.Transducer.load(EXAMPLES / f"{it}.st") for it in ("html-escape", "base64-decode"))
    assert pickle.loads(pickle.dumps(escape)).run("é<") == "é&lt;"
    assert decode.run(b"Zm9v") == b"foo"
    with pytest.raises(mso.RejectedError) as caught:
        decode.run(b"Zm9v*")
    assert (caught.value.offset, caught.value.output) == (4, b"foo")
    with pytest.raises(TypeError, match="takes bytes"):
        decode.run("Zm9v")
    encoder, decoder = mso.Transducer.huffman(b"aaaabbc")
    assert len(encoder.run(b"abc")) == 5 and decoder.run(encoder.run(b"cab")) == b"cab"


def test_transducers_are_minimized_compared_and_checked():
    smileyfy, unsmileyfy, sanitizer = (
        mso.Transducer.load(EXAMPLES / f"{it}.st") for it in ("smileyfy", "unsmileyfy", "strip-parents")
    )
    both = smileyfy.then(unsmileyfy).minimize()
    assert both.states == 1 and both.equiv(unsmileyfy) and both._repr_svg_().startswith("<svg")
    assert smileyfy.equiv(both) == mso.TransducerClaim(False, "☺", "☺", ":-)")
    safe = mso.load(EXAMPLES / "no-parents.mso").main
    assert sanitizer.check(safe) == mso.TransducerClaim(False, "..././", "../")
    assert "vacuous" in sanitizer.check(safe, input="m2l-str; alphabet ascii; false;").warning

"""Questions about formulas, and their answers."""

import doctest
import re
from pathlib import Path

import mso
import pytest

ROOT = Path(__file__).parents[2]


def test_an_answer_has_python_values():
    answer = mso.check("var0 b; var1 x; var2 P; b & x > 2 & P = {0, x};", timeout=10)
    assert answer.verdict == "satisfiable"
    assert answer.example == {"b": True, "x": 3, "P": {0, 3}}
    assert answer.example.length == 4
    assert answer.example.trace == [{"P"}, set(), set(), {"x", "P"}]
    assert answer.counterexample["b"] is False


def test_a_witness_without_variables_is_true():
    assert mso.sat("ex1 x: x > 5;")
    assert mso.sat("var1 x; x < x;") is None


def test_proofs_say_how_a_claim_fails():
    proofs = mso.load(ROOT / "formulas/arbiter.mso").prove()
    assert [(it.title, bool(it)) for it in proofs] == [("exclusive", True), ("fair", True), ("prompt", False)]
    assert (proofs[2].bound, proofs[2].conjunct.text) == ({"t": 0}, "t in Request1 => t in Grant1")
    assert mso.prove("var1 x; x < x => x = 1;")[0].impossible_premises[0].text == "x < x"
    assert (proofs[0].bound, proofs[0].impossible_premises, proofs[2].impossible_premises) == (None, [], None)
    assert not mso.prove("var1 x; x = 1;")[0]


def test_a_conflict_points_into_temporal_text():
    found = mso.conflict("G(a -> X b) & F c &\n  a & G !b", logic="ltlf")
    assert [(it.line, it.column, it.text) for it in found] == [
        (1, 1, "G(a -> X b)"),
        (2, 3, "a"),
        (2, 7, "G !b"),
    ]
    assert mso.conflict("var1 x; x > 1;") is None


def test_comparisons():
    assert mso.equiv("G a", "!F !a", logic="ltlf")
    assert mso.implies("var1 x; x > 2;", "var1 x; x > 1;")
    assert mso.implies("var1 x; x > 1;", "var1 x; x > 2;").counterexample == {"x": 2}


def test_evaluation_takes_dicts_witnesses_and_traces():
    query = mso.parse("var1 x; var2 P; assert x < 9; x in P;").main
    assert [query.evaluate({"x": x, "P": [4, 1, 9]}) for x in (4, 5, 9)] == [True, False, None]
    assert query.evaluate(query.counterexample()) is False
    until = mso.parse("a U b", logic="ltlf").main
    assert [until.evaluate(it) for it in ([{"a"}, {"b"}], [{"a"}, {"c"}], [])] == [True, False, None]
    assert mso.parse('m2l-str; alphabet ascii; matches("a+");').main.evaluate({}, word="aa")
    with pytest.raises(mso.Error, match="length"):
        until.evaluate({"a": {0}, "b": {1}})
    with pytest.raises(TypeError, match="value of x"):
        query.evaluate({"x": -1, "P": set()})


def test_temporal_settings():
    assert [mso.sat("X a", logic="ltlf", next=it).length for it in ("strong", "weak", None)] == [2, 1, 2]
    assert mso.parse("X a & X[!] b", logic="ltlf").next == "weak"
    assert mso.sat("Y a", logic="ltlf", at_start=True) is None
    assert mso.sat("Y a", logic="ltlf", at_end=True).trace == [{"a"}, set()]


def test_trees():
    query = mso.parse("ws2s; var1 x; var2 P; P = {x, x.1} & x > root;").main
    example = query.example()
    assert (example, example.depth) == ({"x": "root.0", "P": {"root.0", "root.0.1"}}, 3)
    assert query.evaluate(example) and query.evaluate({"x": "root.1", "P": set()}) is False
    assert example.draw() == "root\n└─0    x, P\n  └─1  P\n"
    assert example._repr_html_().startswith("<svg")


def test_an_error_has_its_place():
    with pytest.raises(mso.Error) as caught:
        mso.check("var1 first;\nfirst < frist;")
    assert (caught.value.line, caught.value.column) == (2, 9)
    assert str(caught.value) == "<text>:2:9: `frist` is not declared (did you mean `first`?)"
    with pytest.raises(mso.Error, match="not allowed"):
        mso.parse('include "other.mso";')


@pytest.mark.parametrize(
    ("keywords", "error"),
    [
        ({"timeout": 0}, ValueError),
        ({"timeout": float("nan")}, ValueError),
        ({"max_memory": "lots"}, ValueError),
        ({"max_memory": 1000}, ValueError),
        ({"threads": 0}, ValueError),
        ({"logic": "ctl"}, ValueError),
        ({"time_out": 1}, TypeError),
    ],
)
def test_a_wrong_keyword_is_refused(keywords, error):
    with pytest.raises(error, match=next(iter(keywords))):
        mso.check("true;", **keywords)


def test_a_name_stays_text_in_a_notebook():
    shown = mso.check('"<b>" & X true', logic="ltlf")._repr_html_()
    assert "<tr><td>&lt;b&gt;</td><td>1</td><td>·</td></tr>" in shown


def test_the_examples_in_the_docs_are_true(monkeypatch):
    monkeypatch.chdir(ROOT)
    pages = [(ROOT / name).read_text() for name in ("README.md", "docs/python.md")]
    for text in [mso.__doc__, *("\n".join(re.findall(r"```pycon\n(.*?)```", page, re.S)) for page in pages)]:
        results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "docs", None, 0))
        assert results.attempted > 2 and not results.failed


@pytest.mark.parametrize("size", [".5G", "512 MiB", " 1.5gb ", 1 << 29, 1e9])
def test_a_size_is_read_as_the_command_reads_it(size):
    assert mso.check("true;", max_memory=size).verdict == "valid"

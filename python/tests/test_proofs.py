"""Answers cannot be taken for what they are not, and nothing that the command says is dropped."""

import pickle

import mso
import pytest

COPY = "input char; output char; start s; s -> s emit x; end s;"


def test_proofs_are_true_only_if_each_is():
    proofs = mso.prove("verify true; verify false;")
    assert not proofs
    assert [proof.holds for proof in proofs] == [True, False]
    assert isinstance(proofs, list) and not pickle.loads(pickle.dumps(proofs))
    assert mso.prove("verify true;")


def test_an_answer_has_no_truth_value():
    with pytest.raises(TypeError, match=r"\.verdict"):
        bool(mso.check("false;"))


def test_prove_is_in_ordinary_logic_and_valid_in_monas():
    text = "var2 P; ex1 x where x in P: x >= 0;"
    assert mso.valid(text)
    [proof] = mso.prove(text)
    assert (proof.holds, proof.counterexample, proof.hidden_by.text) == (
        False,
        {"P": set()},
        "x where x in P",
    )
    [proof] = mso.prove("var1 x; x + 1 % 2 < 2;")
    assert proof.without_value.text == "x + 1 % 2"


def test_covers():
    found, missing = mso.prove('var1 x; assert x > 2; cover "large" x > 4; cover "small" x < 2;')
    assert found and found.is_cover and found.example == {"x": 5}
    assert not missing and missing.example is None


@pytest.mark.parametrize(
    "ask",
    [
        lambda: mso.prove("var1 x; assert x > 3;"),
        lambda: mso.prove("verify true; false;"),
        lambda: mso.valid("verify false;"),
        lambda: mso.sat("var1 x;"),
        lambda: mso.implies("true;", "verify false;"),
        lambda: mso.equiv("verify true;", "verify false;"),
        lambda: mso.parse("verify false;").main.prove(),
        lambda: mso.parse("verify false;").main.counterexample(),
        lambda: mso.parse("var1 x;").main.evaluate({"x": 1}),
        lambda: mso.Transducer.parse(COPY).check("m2l-str; alphabet unicode; verify false;"),
    ],
)
def test_a_question_that_was_not_asked_is_an_error(ask):
    with pytest.raises(mso.Error, match="main formula"):
        ask()


@pytest.mark.parametrize(
    ("ask", "message", "truth"),
    [
        (lambda: mso.sat('m2l-str; alphabet ascii; matches("café");'), "lacks", False),
        (lambda: mso.prove("var1 x; x < 0 => x = 5;"), "vacuous", False),
        (lambda: mso.prove("var1 x; x < 0 => x = 5;", allow_vacuous=True), "vacuous", True),
        (lambda: mso.prove("pred p(var1 x) = true; p(0);"), "never used", True),
        (lambda: mso.implies("assert false; true;", "false;"), "exclude", False),
        (lambda: mso.check("assert false; true;").example, "exclude", False),
        (lambda: mso.conflict("var1 x where false; true;"), "exclude", True),
        (lambda: mso.Transducer.parse(COPY + "s -> t;"), "no transition", True),
        (lambda: mso.Transducer.parse(COPY[:-6]).check("m2l-str; alphabet ascii; false;"), "vacuous", False),
    ],
)
def test_warnings_are_issued_at_the_caller(ask, message, truth):
    with pytest.warns(UserWarning, match=message) as caught:
        assert bool(ask()) == truth
    assert {warning.filename for warning in caught} == {__file__}


def test_load_replaces_no_file_of_notes(tmp_path):
    notes, formula = tmp_path / "notes.txt", tmp_path / "a.mso"
    notes.write_text("my notes")
    for target in (notes, formula):
        formula.write_text(text := f'var1 x; export("{target}", x > 1);')
        with pytest.raises(mso.Error, match="does not replace"):
            mso.load(formula)
        assert (notes.read_text(), formula.read_text()) == ("my notes", text)

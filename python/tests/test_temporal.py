"""Temporal formulas as other tools write them."""

from pathlib import Path

import mso
import pytest


def test_a_dialect_settles_what_a_word_means() -> None:
    text = "Fdone & G !done"
    with pytest.raises(mso.Error, match="`Fdone` may be an atom"):
        mso.sat(text, logic="ltlf")
    assert mso.sat(text, logic="ltlf", dialect="spot") is None
    assert mso.sat(text, logic="ltlf", dialect="plain").trace == [{"Fdone"}]
    assert mso.sat("alarm & G(alarm -> ff)", logic="ltlf", dialect="lydia") is None
    with pytest.raises(ValueError, match="'plain', 'spot' or 'lydia'"):
        mso.sat(text, logic="ltlf", dialect="nusmv")


def test_bounds_have_the_meaning_of_spot() -> None:
    assert mso.equiv("F[1:2] a", "WX (a | WX a)", logic="ltlf")
    assert mso.sat("X[2!] a", logic="ltlf").trace == [set(), set(), {"a"}]


def test_a_conflict_names_its_requirements() -> None:
    text = "r1 := G(heat -> X fan); r2 := F heat; r3 := F idle; r4 := G !fan;"
    assert [member.name for member in mso.conflict(text, logic="ltlf")] == ["r1", "r2", "r4"]


def test_a_formula_about_the_past_is_read_at_the_last_step() -> None:
    program = mso.parse("shipped & Y(O(paid))", logic="ltlf")
    assert (program.read_at, program.next) == ("last", None)
    assert program.main.example().trace == [{"paid"}, {"shipped"}]
    assert mso.sat("shipped & Y(O(paid))", logic="ltlf", at_start=True) is None


def test_only_ltlf_means_finite_traces(tmp_path: Path) -> None:
    path = tmp_path / "a.ltl"
    path.write_text("G F a -> F G a")
    with pytest.raises(mso.Error, match="infinite traces"):
        mso.load(path)
    assert mso.load(path, logic="ltlf").main.prove()

#!/usr/bin/env python3
"""Runs ltlf2dfa 2.0.0, unmodified, on MONA and on mso, and compares its automata.

Usage: benches/ltlf2dfa.py target/release/mso

It needs `pip install ltlf2dfa==2.0.0`, and MONA on the PATH.
"""

import argparse
import os
import random
import re
import resource
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

# This script has the name of the package, and would otherwise import itself.
sys.path = [entry for entry in sys.path if Path(entry).resolve() != Path(__file__).resolve().parent]

from ltlf2dfa.base import Formula
from ltlf2dfa.parser.ltlf import LTLfParser
from ltlf2dfa.parser.ppltl import PPLTLParser

FUTURE = (["!", "X", "WX", "F", "G"], ["&", "|", "->", "<->", "U", "R"])
PAST = (["!", "Y", "WY", "O", "H"], ["&", "|", "->", "<->", "S"])

# For this process and those it starts, so that MONA cannot take the machine down.
MAX_MEMORY = 4 << 30


@dataclass
class Automaton:
    """With its states numbered in the order in which a search by sorted labels finds them."""

    accepting: set[int]
    edges: list[dict[str, int]]

    @classmethod
    def from_dot(cls, dot: str) -> "Automaton":
        given: dict[str, dict[str, str]] = {}
        for source, target, label in re.findall(r'(\d+) -> (\d+) \[label="(.*)"\]', dot):
            given.setdefault(source, {})[label] = target
        order, edges = ["1"], []
        for state in order:
            own = sorted(given.get(state, {}).items())
            order.extend(target for _, target in own if target not in order)
            edges.append({label: order.index(target) for label, target in own})
        accepting = re.findall(r"\d+", dot.split("doublecircle")[1].splitlines()[0])
        return cls({order.index(state) for state in accepting if state in order}, edges)


@contextmanager
def as_mona(program: Path) -> Iterator[None]:
    """Puts `program` first on the PATH, under the name `mona`."""
    path = os.environ["PATH"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mona").symlink_to(program.resolve())
        os.environ["PATH"] = folder + os.pathsep + path
        try:
            yield
        finally:
            os.environ["PATH"] = path


def random_text(rng: random.Random, operators: tuple[list[str], list[str]], size: int) -> str:
    """A formula with `size` operators."""
    unary, binary = operators
    if size == 0:
        return rng.choice("abc")
    if rng.random() < 0.5:
        return f"{rng.choice(unary)}({random_text(rng, operators, size - 1)})"
    split = rng.randrange(size)
    left, right = (random_text(rng, operators, part) for part in (split, size - 1 - split))
    return f"({left}) {rng.choice(binary)} ({right})"


def merges_state_0(listing: str) -> bool:
    """Whether state 0 is also a real state, whose edges ltlf2dfa then leaves out."""
    return re.search(r"-> state 0$", listing, re.MULTILINE) is not None


def compare(mona: Path, mso: Path, count: int, seed: int) -> bool:
    rng = random.Random(seed)
    logics = [(LTLfParser(), FUTURE), (PPLTLParser(), PAST)]
    same = merged = 0
    for index in range(count):
        parse, operators = logics[index % 2]
        text = random_text(rng, operators, rng.randint(1, 7))
        formula: Formula = parse(text)
        with as_mona(mso):
            ours = Automaton.from_dot(formula.to_dfa())
        with as_mona(mona):
            if Automaton.from_dot(formula.to_dfa()) == ours:
                same += 1
            elif merges_state_0(formula.to_dfa(mona_dfa_out=True)):
                merged += 1
            else:
                print(f"different automata for {text}")
    print(f"{count} formulas: {same} the same, {merged} where MONA merges state 0 with another")
    return same + merged == count


def errands(name: str, program: Path, goals: int) -> bool:
    """Translates "eventually visit a place, act in the next step, and then the other goals"."""
    text = f"F(visit{goals} & X(act{goals}))"
    for goal in reversed(range(1, goals)):
        text = f"F(visit{goal} & X(act{goal} & {text}))"
    formula: Formula = LTLfParser()(text)
    with as_mona(program):
        began = time.perf_counter()
        listing = formula.to_dfa(mona_dfa_out=True)
        seconds = time.perf_counter() - began
        if not listing or "Transitions:" not in listing:
            why = listing.splitlines()[-1] if listing else "no answer"
            print(f"{goals} goals with {name}: failed after {seconds:.2f} s ({why})")
            return False
        print(f"{goals} goals with {name}: listed in {seconds:.2f} s", flush=True)
        began = time.perf_counter()
        states = len(Automaton.from_dot(formula.to_dfa()).edges)
    print(f"{goals} goals with {name}: {states} states as dot in {time.perf_counter() - began:.2f} s")
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description="Compare ltlf2dfa on MONA and on mso.")
    parser.add_argument("mso", type=Path, help="the mso binary")
    parser.add_argument("--formulas", type=int, default=200, help="how many random formulas")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--goals", type=int, default=10, help="how many nested goals")
    args = parser.parse_args()
    mona = shutil.which("mona")
    if mona is None:
        parser.error("MONA is not on the PATH")
    resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))
    agree = compare(Path(mona), args.mso, args.formulas, args.seed)
    translates = errands("mso", args.mso, args.goals)
    errands("MONA", Path(mona), args.goals)
    return 0 if agree and translates else 1


if __name__ == "__main__":
    sys.exit(main())

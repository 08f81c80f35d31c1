#!/usr/bin/env python3
"""Times the Python module: beside ltlf2dfa with MONA, on a small query, and at Ctrl-C.

It needs `pip install . ltlf2dfa==2.0.0`, and MONA on the PATH.
"""

import argparse
import itertools
import os
import random
import re
import signal
import statistics
import sys
import threading
import time
import timeit
from collections.abc import Callable
from typing import TypeVar

import mso
from ltlf2dfa.parser.ltlf import LTLfParser
from ltlf2dfa.parser.ppltl import PPLTLParser

T = TypeVar("T")

FUTURE = (["!", "X", "WX", "F", "G"], ["&", "|", "->", "<->", "U", "R"])
PAST = (["!", "Y", "WY", "O", "H"], ["&", "|", "->", "<->", "S"])
ATOMS = "abc"
LETTERS = [set(itertools.compress(ATOMS, bits)) for bits in itertools.product([0, 1], repeat=len(ATOMS))]


def random_text(rng: random.Random, operators: tuple[list[str], list[str]], size: int) -> str:
    """A formula with `size` operators."""
    unary, binary = operators
    if size == 0:
        return rng.choice(ATOMS)
    if rng.random() < 0.5:
        return f"{rng.choice(unary)}({random_text(rng, operators, size - 1)})"
    split = rng.randrange(size)
    left, right = (random_text(rng, operators, part) for part in (split, size - 1 - split))
    return f"({left}) {rng.choice(binary)} ({right})"


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """The result, and the seconds of the faster of two runs."""
    return work(), min(timeit.repeat(work, number=1, repeat=2))


def accept_the_same(ours: mso.Automaton, listing: str) -> bool:
    """Whether they agree on all traces that are not empty. `listing` is what ltlf2dfa got from MONA."""
    header = re.search(r"free variables:(.*)\nInitial state: (\d+)\nAccepting states:(.*)", listing)
    assert header, listing
    names, accepting = header[1].lower().split(), header[3].split()
    edges = re.findall(r"State (\d+): (\w*) -> state (\d+)", listing)

    def step(state: str, letter: set[str]) -> str:
        bits = "".join(str(int(name in letter)) for name in names)
        return str(
            next(to for at, guard, to in edges if at == state and re.fullmatch(guard.replace("X", "."), bits))
        )

    seen: set[tuple[int, str]] = set()
    pending = [(ours.start, step(header[2], set()))]
    while pending:
        own, other = pending.pop()
        new = {(ours.step(own, letter), step(other, letter)) for letter in LETTERS} - seen
        seen |= new
        pending += new
    return all((own in ours.accepting) == (other in accepting) for own, other in seen)


def race(count: int, seed: int) -> bool:
    rng, logics = random.Random(seed), [(LTLfParser(), FUTURE), (PPLTLParser(), PAST)]
    same, to_listing, to_dot = 0, [], []
    for index in range(count):
        parser, operators = logics[index % 2]
        text = random_text(rng, operators, rng.randint(1, 12))

        def automaton(text: str = text, is_past: bool = operators is PAST) -> mso.Automaton:
            return mso.parse(text, logic="ltlf", at_end=is_past).main.automaton()

        ours, seconds = timed(automaton)
        listing, listing_seconds = timed(
            lambda text=text, parser=parser: parser(text).to_dfa(mona_dfa_out=True)
        )
        to_listing.append(listing_seconds / seconds)
        to_dot.append(timed(lambda text=text, parser=parser: parser(text).to_dfa())[1] / seconds)
        if accept_the_same(ours, listing):
            same += 1
        else:
            print(f"different languages for {text}")
    print(f"{same} of {count} formulas have the same language")
    for what, ratios in [("its automaton", to_dot), ("MONA's listing alone", to_listing)]:
        mean = statistics.geometric_mean(ratios)
        print(f"{mean:.0f}x as fast as ltlf2dfa to {what}, at worst {min(ratios):.1f}x")
    return same == count


def small_query() -> None:
    text = "var1 x; var2 P; x > 2 & P = {0, x};"
    for question in (mso.sat, mso.check):
        seconds = min(timeit.repeat(lambda question=question: question(text), number=1000, repeat=10))
        print(f"mso.{question.__name__}({text!r}) takes {seconds:.3f} ms")


def interruption() -> None:
    # A shell's background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    query, delays = mso.parse("var2 P; ex1 x: x in P & x + 60 in P;").main, []
    for after in (0.01, 0.1, 0.5, 1, 2):
        due = time.perf_counter() + after
        threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            query.automaton()
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - due)
    print(f"Ctrl-C ends a call within {max(delays):.3f} s")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formulas", type=int, default=200, help="how many random formulas")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    small_query()
    agree = race(args.formulas, args.seed)
    interruption()
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())

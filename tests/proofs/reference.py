"""VIPR read straight from its specification, in fractions, and `viprchk` where it is on the PATH."""

import math
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

SENSES = {"L": -1, "E": 0, "G": 1}


@dataclass
class Line:
    terms: dict
    sense: int
    side: Fraction
    assumptions: frozenset = frozenset()

    def holds_at(self, point):
        excess = sum(factor * point[column] for column, factor in self.terms.items()) - self.side
        return excess == 0 or excess * self.sense > 0

    def implies(self, other):
        if not self.terms and not self.holds_at([]):
            return True
        room = self.side - other.side
        return (
            self.terms == other.terms
            and self.sense in (0, other.sense)
            and (room == 0 or room * other.sense > 0)
        )


class Proof:
    """Raises an exception of some kind unless the derivation is valid."""

    def __init__(self, text):
        self.words = iter(re.sub(r"\A(%.*\n)*", "", text).split())
        assert self.section("VER", str) in ("1.0", "1.1")
        self.names = [next(self.words) for _ in range(self.section("VAR"))]
        self.integers = {int(next(self.words)) for _ in range(self.section("INT"))}
        assert self.section("OBJ", str) == "min"
        self.objective = self.terms()
        rows, _ = self.section("CON"), next(self.words)
        self.row_names, self.rows = zip(*[self.line() for _ in range(rows)], strict=True)
        self.range = None if self.section("RTP", str) == "infeas" else (next(self.words), next(self.words))
        self.solutions = [(next(self.words), self.terms())[1] for _ in range(self.section("SOL"))]
        self.lines, self.used, self.rules = list(self.rows), set(), Counter()
        for _ in range(self.section("DER")):
            self.step()
        claim = Line(self.objective, 1, Fraction(self.range[0])) if self.range else Line({}, 1, 1)
        assert self.lines[-1].implies(claim)
        assert not self.lines[-1].assumptions
        assert next(self.words, None) is None

    def section(self, name, kind=int):
        assert next(self.words) == name
        return kind(next(self.words))

    def terms(self):
        if (size := next(self.words)) == "OBJ":
            return self.objective
        pairs = [(int(next(self.words)), Fraction(next(self.words))) for _ in range(int(size))]
        return {column: factor for column, factor in pairs if factor}

    def line(self):
        name, sense, side = next(self.words), SENSES[next(self.words)], Fraction(next(self.words))
        return name, Line(self.terms(), sense, side)

    def is_whole(self, line):
        return all(
            column in self.integers and factor.denominator == 1 for column, factor in line.terms.items()
        )

    def step(self):
        line, rule = self.line()[1], self.section("{", str)
        self.rules[rule] += 1
        if rule == "asm":
            line.assumptions = frozenset([len(self.lines)])
        elif rule == "uns":
            places = [int(next(self.words)) for _ in range(4)]
            one, below, other, above = (self.lines[place] for place in places)
            below, above = sorted([below, above], key=lambda half: half.sense)
            assert one.implies(line)
            assert other.implies(line)
            assert (below.terms, below.sense, below.side + 1, above.sense) == (above.terms, -1, above.side, 1)
            assert self.is_whole(below)
            assert below.side.denominator == 1
            line.assumptions = (one.assumptions - {places[1]}) | (other.assumptions - {places[3]})
            self.used.update(places)
        else:
            total = self.combination({"lin": False, "rnd": True}[rule])
            assert total.implies(line)
            line.assumptions = total.assumptions
        self.section("}")
        self.lines.append(line)

    def combination(self, rounds):
        premises, sums = self.terms(), Counter()
        self.used.update(premises)
        for place, times in premises.items():
            sums.update({column: times * factor for column, factor in self.lines[place].terms.items()})
        [sense] = {
            self.lines[place].sense * (1 if times > 0 else -1) for place, times in premises.items()
        } - {0} or [0]
        side = sum(times * self.lines[place].side for place, times in premises.items())
        assumptions = frozenset().union(*(self.lines[place].assumptions for place in premises))
        total = Line({column: factor for column, factor in sums.items() if factor}, sense, side, assumptions)
        if rounds:
            assert self.is_whole(total)
            total.side = [side, math.ceil(side), math.floor(side)][sense]
        return total

    def point(self, images):
        """The variables' values, if vertex number u goes to `images[u]`."""
        keys = ([int(number) for number in re.findall(r"\d+", name)] for name in self.names)
        return [int([images[u] for u in key[: len(key) // 2]] == key[len(key) // 2 :]) for key in keys]


def accepted(path):
    """The proof in this file, once the references have accepted it."""
    if binary := shutil.which("viprchk"):
        assert "Successfully verified" in subprocess.check_output([binary, path], text=True)
    return Proof(Path(path).read_text())

"""`verify` on proofs that are tampered with, damaged or foreign."""

import gzip
import os
import random
import re
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

import ilpiso
from ilpiso import EditCosts, InputError, Instance
from ilpiso.strength import verify
from tests.oracle import FIGURE_1
from tests.proofs.reference import SENSES, Line, Proof

STORED = Path(__file__).with_name("version-1")
RING = Instance(nx.cycle_graph(5), nx.complete_bipartite_graph(2, 3))
PRICED = Instance(nx.path_graph(3), nx.house_graph(), induced=True)
PAIR = Instance(nx.star_graph(3), nx.cycle_graph(4))
COSTS = ilpiso.Costs(
    vertex=lambda u, v: ((u + 1) * v % 4 + 1) / 10, edge=lambda u1, u2, v1, v2: 1e18 * (v1 > v2)
)
#: Each stored proof, with its instance, its costs and what it proves.
EXAMPLES = {
    "no-mapping": (RING, None, "there is no mapping"),
    "cheapest": (PRICED, COSTS, "the cheapest mapping costs 0.3"),
    "distance": (PAIR, EditCosts(edge_insert=0.5), "the edit distance is 2"),
}
#: For a longer run, set ILPISO_CASES.
MUTANTS = 3 * int(os.environ.get("ILPISO_CASES", "120"))
_WORDS = ["0", "1", "-1", "2", "1/2", "1/0", "-0", "9" * 30, "2147483648", "1e3", "0.5", "OBJ", "L", "G", "E"]
_WORDS += [
    "{",
    "}",
    "asm",
    "lin",
    "rnd",
    "uns",
    "sol",
    "%",
    "inf",
    "x[0,0]",
    "x[",
    "y[0,1,0,0]",
    "one",
    "é",
    "",
]


@pytest.fixture
def judge(tmp_path):
    def verdict(content, instance=RING, costs=None):
        (tmp_path / "p.vipr").write_bytes(content.encode() if isinstance(content, str) else content)
        return verify(instance, tmp_path / "p.vipr", costs=costs)

    return verdict


def stored(name):
    return (STORED / f"{name}.vipr").read_text()


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_stored_proof_is_still_valid(name):
    instance, costs, claim = EXAMPLES[name]
    verdict = verify(instance, STORED / f"{name}.vipr", costs=costs)
    assert (verdict.valid, verdict.message.partition(":")[0], verdict.unchecked) == (True, claim, ())


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_mutant_passes_that_the_reference_refuses(name, judge):
    (instance, costs, claim), rng, seen = EXAMPLES[name], random.Random(name), Counter()
    heading, _, body = stored(name).partition("VER")
    for _ in range(MUTANTS):
        words = f"VER{body}".split()
        for at in rng.sample(range(len(words)), rng.choice([1, 1, 1, 2])):
            step = re.sub(
                r"\d+", lambda number: str(int(number[0]) + rng.choice([-1, 1])), words[at], count=1
            )
            words[at] = rng.choice(
                [step, step, rng.choice(_WORDS), rng.choice(words), f"{words[at]} {words[at]}"]
            )
        verdict = judge(text := heading + " ".join(words), instance, costs)
        seen[verdict.valid] += 1
        if verdict:
            Proof(text)
            assert verdict.message.replace(" at least", "").startswith(claim)
    assert 0 < seen[True] < seen[False] / 4


def test_any_bytes_give_a_verdict(judge):
    whole, rng = stored("no-mapping").encode(), random.Random(0)
    body = whole.index(b"VER")
    for content in whole, gzip.compress(whole):
        for _ in range(MUTANTS // 3):
            assert not judge(content[: rng.randrange(len(content) - 1)])
    for _ in range(MUTANTS // 3):
        at = rng.randrange(body, len(whole))
        assert not judge(whole[:at] + b" \xff " + rng.randbytes(3) + b" \x00 " + whole[at:])


@pytest.mark.parametrize("name", ["cheapest", "distance"])
def test_each_term_of_each_row_is_looked_at(name, judge):
    """A stated row with one part changed is added, which no step uses. Brute force judges it."""
    instance, costs, _ = EXAMPLES[name]
    text, rng, seen = stored(name), random.Random(name), Counter()
    proof, lines = Proof(text), text.splitlines()
    first = next(k for k, line in enumerate(lines) if line.startswith("CON")) + 1
    if name == "cheapest":
        images = [list(mapping.values()) for mapping in ilpiso.mappings(instance)]
    else:
        images = [rng.sample([*range(4), None, None], 4) for _ in range(300)]
    points = [proof.point(each) for each in images]
    for _ in range(MUTANTS // 2):
        words = lines[first + rng.randrange(len(proof.rows))].split()
        terms = dict(zip(map(int, words[4::2]), map(int, words[5::2]), strict=True))
        match rng.randrange(4):
            case 0:
                words[1] = rng.choice("LEG")
            case 1:
                words[2] = rng.choice(["-1", "0", "1"])
            case 2:
                del terms[rng.choice(list(terms))]
            case 3:
                terms[rng.randrange(len(proof.names))] = rng.choice([-1, 1, 1, 2])
        row = " ".join([*words[:3], str(len(terms)), *(f"{k} {factor}" for k, factor in terms.items())])
        is_valid = judge(_with_row(lines, first + len(proof.rows), row), instance, costs).valid
        holds = all(map(Line(terms, SENSES[words[1]], int(words[2])).holds_at, points))
        assert holds or not is_valid, row
        seen[is_valid, holds] += 1
    assert min(seen[True, True], seen[False, False]) > 10


def _with_row(lines, end, row):
    """The row is the last, so each index of a step grows by one."""
    rows = end - 1 - next(k for k, line in enumerate(lines) if line.startswith("CON"))

    def shifted(line):
        if " { " not in line:
            return re.sub(r"^CON \d+", f"CON {rows + 1}", line)
        head, reason, last = re.split(" [{}] ", line)
        rule, *words = reason.split()
        for at in range(4) if rule == "uns" else range(1, len(words), 2):
            words[at] = str(int(words[at]) + (int(words[at]) >= rows))
        return f"{head} {{ {' '.join([rule, *words])} }} {int(last) + (last != '-1')}"

    return "\n".join(map(shifted, [*lines[:end], row, *lines[end:]]))


#: One vertex into two, which has mappings. The rows are true, so each of these must fail in its steps.
_TRUE_ROWS = """VER 1.0 VAR 2 x[0,0] x[0,1] INT {} OBJ min 0
CON 2 0 assignment[0] E 1 2 0 1 1 1 injectivity[0] L 1 1 0 1"""


@pytest.mark.parametrize(
    ("integers", "steps", "fault"),
    [
        ("2 0 1", ["a G 1 0 { asm } -1"], "rests on an assumption"),
        ("2 0 1", ["a G 0 0 { lin 0 } -1"], "not what the file claims"),
        ("2 0 1", ["a G 1 0 { sol } -1"], "its rule"),
        ("2 0 1", ["a G 1 0 { lin 1 2 1 } -1"], "not an earlier line"),
        ("2 0 1", ["a G 2 1 0 1 { asm } -1", "b G 1 0 { lin 2 2 1 1 -1 } -1"], "rests on an assumption"),
        ("2 0 1", ["a G 0 1 0 1 { asm } -1", "b L -1 0 { lin 2 1 -1 2 1 } -1"], "does not follow"),
        ("2 0 1", ["a G 0 1 0 1 { asm } -1", "b L 1 1 0 2 { lin 2 1 1 2 1 } -1"], "adds a ≤ to a ≥"),
        ("2 0 1", ["a L 0 1 0 1/2 { rnd 1 1 1/2 } -1"], "need not be a whole number"),
        ("1 1", ["a L 1 1 0 1 { rnd 1 1 1 } -1"], "need not be a whole number"),
        ("2 0 1", ["a L -1 0 { asm } -1", "b G 1 0 { asm } -1", "c G 1 0 { uns 2 2 3 3 } -1"], "every case"),
        (
            "2 0 1",
            ["a L -1/2 0 { asm } -1", "b G 1/2 0 { asm } -1", "c G 1 0 { uns 2 2 3 3 } -1"],
            "every case",
        ),
        (
            "2 0 1",
            ["a L 0 0 { asm } -1", "b G 1 0 { asm } -1", "c G 1 0 { uns 3 2 3 3 } -1"],
            "an assumption",
        ),
        ("2 0 1", ["a L 0 0 { asm } -1", "b G 1 0 { asm } -1", "c G 1 0 { uns 2 2 3 3 } -1"], "both halves"),
        ("2 0 1", ["a L 0 0 { asm } 2", "b L 0 0 { lin 1 2 1 } -1"], "past the last use"),
        ("2 0 1", [f"a L -1 0 {{ lin 1 1 {2**64} }} -1"], "does not follow"),
        ("2 0 1", [f"a L 0 1 0 4 {{ lin 1 1 {2**62} }} -1"], "does not follow"),
        ("2 0 1", ["a L 0 2 0 1 0 -1 { asm } -1"], "twice in one line"),
    ],
)
def test_an_unsound_step_is_named(judge, integers, steps, fault):
    text = f"{_TRUE_ROWS.format(integers)} RTP infeas SOL 0 DER {len(steps)} {' '.join(steps)}"
    verdict = judge(text, Instance(nx.empty_graph(1), nx.empty_graph(2)))
    assert not verdict
    assert fault in verdict.message


def test_a_variable_under_two_indices_is_refused(judge):
    """Else Σ x ≤ 1 could count one pair twice."""
    rows = "CON 2 0 assignment[0] E 1 1 0 1 injectivity[0] L 1 2 0 1 1 1 "
    claim = "RTP range 0 inf SOL 0 DER 1 a G 0 0 { lin 0 } -1"
    text = f"VER 1.0 VAR 2 x[0,0] x[0,0] INT 0 OBJ min 0 {rows} {claim}"
    assert "listed twice" in judge(text, Instance(nx.empty_graph(1), nx.empty_graph(1))).message


def test_a_good_proof_of_another_instance_fails(judge):
    text, without_an_edge = (
        stored("no-mapping"),
        nx.restricted_view(nx.complete_bipartite_graph(2, 3), [], [(0, 2)]),
    )
    for other in FIGURE_1.instance(), Instance(nx.cycle_graph(5), without_an_edge), RING.with_induced(True):
        assert "another instance" in judge(text, other).message
    forged = text.replace(
        RING.fingerprint, (other := Instance(nx.cycle_graph(5), nx.house_graph())).fingerprint
    )
    assert "of these graphs" in judge(forged, other).message


def test_a_file_saved_on_windows_is_the_same_proof(judge):
    assert judge("\ufeff\r\n" + stored("no-mapping").replace("\n", "\r\n"))
    with pytest.raises(InputError, match="UTF-16"):
        judge(stored("no-mapping").encode("utf-16"))


def test_a_later_version_is_refused_and_not_called_wrong(judge):
    with pytest.raises(InputError, match="version 2"):
        judge(stored("no-mapping").replace("ilpiso-proof: 1", "ilpiso-proof: 2"))

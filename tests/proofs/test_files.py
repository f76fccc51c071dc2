"""Proofs as files and from the command line: compression, limits, a full disk and bad requests."""

import errno
import json
import os
import tempfile
from pathlib import Path

import networkx as nx
import pytest

import ilpiso
from ilpiso import InputError, Instance, write_graph
from ilpiso.cli import main
from ilpiso.methods.proofs import writing
from ilpiso.strength import verify
from ilpiso.support.files import read_bytes

ODD_RING = Instance(nx.cycle_graph(7), nx.grid_2d_graph(4, 4))
#: The search sees at once that an odd ring fits no bipartite graph. A proof must go round from every start,
#: which takes minutes. So the limits below come first on any machine.
HOPELESS = Instance(nx.cycle_graph(201), nx.hypercube_graph(10))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    write_graph(nx.cycle_graph(5), "ring.lad")
    write_graph(nx.hypercube_graph(3), "cube.lad")
    write_graph(nx.petersen_graph(), "petersen.lad")
    return lambda line: (main(line.split()), "".join(capsys.readouterr()))


@pytest.mark.parametrize("suffix", [".gz", ".bz2", ".xz"])
def test_a_compressed_proof_is_the_same_text(suffix):
    plain, packed = (ilpiso.solve(ODD_RING, proof=f"p.vipr{end}").proof for end in ("", suffix))
    assert read_bytes(packed.path) == Path(plain.path).read_bytes()
    assert Path(packed.path).stat().st_size < packed.size / 2
    assert verify(ODD_RING, packed.path)


@pytest.mark.slow
def test_a_proof_of_many_blocks_is_whole():
    instance = Instance(nx.cycle_graph(9), nx.grid_2d_graph(14, 14))
    assert ilpiso.solve(instance, proof="p.vipr").proof.size > 2_000_000
    assert verify(instance, "p.vipr")


def test_the_size_limit_is_exact_and_keeps_the_earlier_file():
    size = ilpiso.solve(ODD_RING, proof="p.vipr").proof.size
    assert ilpiso.solve(ODD_RING, proof="p.vipr", proof_limit=size).proof
    Path("p.vipr").write_text("earlier")
    result = ilpiso.solve(ODD_RING, proof="p.vipr", proof_limit=size - 1)
    assert (result.status, result.proof.path, "size limit" in result.proof.missing) == ("unsat", None, True)
    assert {file.name: file.read_text() for file in Path().iterdir()} == {"p.vipr": "earlier"}


@pytest.mark.parametrize(("limit", "word"), [({"proof_limit": 1000}, "size"), ({"time_limit": 0.5}, "time")])
def test_a_limit_ends_the_search_for_a_proof(limit, word):
    result = ilpiso.solve(HOPELESS, proof="p.vipr", **limit)
    assert (result.status, f"{word} limit" in result.proof.missing) == ("unsat", True)
    assert not list(Path().iterdir())


def _full(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.parametrize("stage", ["draft", "text"])
def test_a_full_disk_keeps_the_answer_and_leaves_no_file(monkeypatch, stage):
    if stage == "draft":
        monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: Path("/dev/full").open("r+b"))  # noqa: SIM115
    else:
        put = writing._Text.put
        monkeypatch.setattr(
            writing._Text, "put", lambda text, data: (put(text, data), text.size > 999 and _full())
        )
    result = ilpiso.solve(HOPELESS if stage == "draft" else ODD_RING, proof="p.vipr")
    assert (result.status, os.strerror(errno.ENOSPC) in result.proof.missing) == ("unsat", True)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"proof": True}, "path of a file"),
        ({"proof": "-"}, "path of a file"),
        ({"proof": "."}, "Is a directory"),
        ({"proof": "absent/p.vipr"}, "No such file"),
        ({"proof_limit": 10}, "needs proof"),
        ({"proof": "p.vipr", "proof_limit": float("nan")}, "positive number"),
        ({"proof": "p.vipr", "method": "fc", "constraints": print}, "side constraints"),
    ],
)
def test_a_bad_request_is_refused(keywords, cause):
    with pytest.raises(InputError, match=cause):
        ilpiso.solve(ODD_RING, **keywords)


def test_no_mapping_from_the_command_line(run):
    status, text = run("solve ring.lad cube.lad --induced --pin 0=1,2 --proof p.vipr.gz --json")
    assert (status, json.loads(text)["proof"]["path"]) == (0, "p.vipr.gz")
    status, text = run("verify ring.lad cube.lad p.vipr.gz --induced --pin 0=1,2 --strict")
    assert (status, text.startswith("proof: valid: there is no mapping")) == (0, True)
    assert run("verify ring.lad cube.lad p.vipr.gz")[0] == 1


def test_an_optimum_from_the_command_line(run):
    assert run("solve ring.lad petersen.lad --option costs=random --proof cheapest")[0] == 0
    assert run("verify ring.lad petersen.lad cheapest --option costs=random --strict")[0] == 0
    assert run("verify ring.lad petersen.lad cheapest --strict")[0] == 3
    assert (
        "proof: d.vipr, "
        in run("distance ring.lad cube.lad --cost edge_delete=0.5 --subgraph --proof d.vipr")[1]
    )
    for flags, status in ("", 0), ("--cost edge_delete=0.5 --subgraph", 0), ("--cost edge_delete=0.5", 1):
        assert run(f"verify ring.lad cube.lad d.vipr --strict {flags}")[0] == status


@pytest.mark.parametrize(
    ("line", "status", "text"),
    [
        ("petersen.lad --proof p.vipr", 0, "proof: none, as a mapping is its own proof"),
        ("cube.lad --proof p.vipr --proof-limit 0.1kB", 3, "size limit of 100 bytes"),
        ("cube.lad --proof p.vipr --proof-limit lots", 2, "such as 200MB"),
        ("cube.lad --proof p.vipr --count", 2, "without --count"),
        ("cube.lad --proof cube.lad", 2, "would replace a graph"),
    ],
)
def test_the_command_says_why_there_is_no_proof(run, line, status, text):
    found, printed = run(f"solve ring.lad {line}")
    assert (found, text in printed, Path("p.vipr").exists()) == (status, True, False)

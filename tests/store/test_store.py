import errno
import fcntl
import gzip
import json
import math
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from ilpiso import IlpisoError, InputError, load_runs
from ilpiso.campaign.config import read_config
from ilpiso.campaign.plan import make_plan
from ilpiso.store import disagreements, load_provenance
from ilpiso.store.writer import Writer

FORMAT_1 = Path(__file__).parent / "format-1"


def record(key, **fields):
    base = {"key": key, "task": "solve", "instance": "i", "method": key, "status": "sat", "outcome": "sat"}
    return base | {"seconds": 0.5} | fields


def store(folder, *records):
    with Writer(folder) as writer:
        for each in records:
            writer.append(each)
    return load_runs(folder)


def test_a_store_of_format_1_loads_and_its_keys_still_hold():
    runs = load_runs(FORMAT_1)
    assert set(runs["key"]) == set(make_plan(read_config(FORMAT_1 / "campaign.toml"), FORMAT_1).runs)
    assert sorted(runs.query("task == 'count'")["count"]) == [0, 2, 6, 6]
    assert sorted(runs.query("method == 'exact'")["kept"]) == [0, 5, 9, 9]
    assert load_provenance(FORMAT_1)["title"] == "Format 1" and not disagreements(runs)


def test_counts_stay_exact_and_lines_are_strict_json(tmp_path):
    counts = [None, 0, 2**53 + 1, 2**64 + 1, math.factorial(5000)]
    statistics = {"nodes": np.int64(3), "gap": math.inf}
    runs = store(tmp_path, *(record(f"k{i}", count=n, statistics=statistics) for i, n in enumerate(counts)))
    assert list(runs["count"]) == counts and type(runs["count"][2]) is int
    assert runs["statistics"][0] == {"nodes": 3, "gap": None}
    for line in (tmp_path / "runs.jsonl").read_text().splitlines():
        json.loads(line, parse_constant=pytest.fail)


def test_a_last_line_torn_anywhere_costs_only_itself(tmp_path):
    store(tmp_path, record("a"), record("b"))
    whole = (tmp_path / "runs.jsonl").read_bytes()
    first_end = whole.index(b"\n")
    for length in [0, 9, *range(first_end - 1, first_end + 3), *range(len(whole) - 2, len(whole) + 1)]:
        (tmp_path / "runs.jsonl").write_bytes(whole[:length])
        kept = ["a"] * (length >= first_end) + ["b"] * (length >= len(whole) - 1)
        assert list(load_runs(tmp_path)["key"]) == kept
        assert list(store(tmp_path, record("c"), record("d"))["key"]) == [*kept, "c", "d"]


def test_a_full_disk_loses_no_stored_run(tmp_path, monkeypatch):
    write, room = os.write, [20]

    def cramped(file, data):
        if not room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(file, data[: room.pop()])

    with Writer(tmp_path) as writer:
        writer.append(record("a"))
        with monkeypatch.context() as patch, pytest.raises(IlpisoError, match="No space left"):
            patch.setattr(os, "write", cramped)
            writer.append(record("b"))
        writer.append(record("c"))
    assert list(load_runs(tmp_path)["key"]) == ["a", "c"]


def test_a_gzipped_store_loads_and_is_unpacked_only_to_grow(tmp_path):
    shutil.copy(FORMAT_1 / "provenance.json", tmp_path)
    (tmp_path / "runs.jsonl.gz").write_bytes(gzip.compress((FORMAT_1 / "runs.jsonl").read_bytes()))
    assert store(tmp_path).equals(load_runs(FORMAT_1))
    assert [path.name for path in tmp_path.glob("runs*")] == ["runs.jsonl.gz"]
    assert list(store(tmp_path, record("new"))["key"]) == [*load_runs(FORMAT_1)["key"], "new"]
    assert [path.name for path in tmp_path.glob("runs*")] == ["runs.jsonl"]


def test_a_run_that_is_made_again_replaces_its_proof(tmp_path):
    for proof in (b"first", b"second", None):
        with Writer(tmp_path) as writer:
            writer.append(record("a"), proof)
        [name] = load_runs(tmp_path)["proof_file"]
        assert name == (proof and "proofs/a.vipr.gz")
        assert [path.read_bytes() for path in (tmp_path / "proofs").iterdir()] == [proof] * bool(proof)


def test_a_second_writer_is_refused(tmp_path):
    with Writer(tmp_path), pytest.raises(InputError, match="another campaign"):
        Writer(tmp_path)
    assert len(store(tmp_path, record("a"))) == 1


def test_the_lock_holds_where_locks_are_those_of_nfs(tmp_path, monkeypatch):
    store(tmp_path, record("a"))
    monkeypatch.setattr(fcntl, "flock", fcntl.lockf)
    attempt = "import fcntl; fcntl.lockf(open('runs.jsonl', 'a'), fcntl.LOCK_EX | fcntl.LOCK_NB)"
    rival = partial(subprocess.run, [sys.executable, "-SEc", attempt], cwd=tmp_path, capture_output=True)
    with Writer(tmp_path) as writer:
        writer.append(record("b"))
        assert b"BlockingIOError" in rival().stderr
    assert rival().returncode == 0


@pytest.mark.parametrize(
    ("line", "message"), [("{oops", "damaged"), ('{"format": 2}', "has format 2"), ('{"format": 1}', "lacks")]
)
def test_a_damaged_or_newer_store_is_refused_untouched(tmp_path, line, message):
    text = f"{line}\n{(FORMAT_1 / 'runs.jsonl').read_text()}"
    (tmp_path / "runs.jsonl").write_text(text)
    for opening in (load_runs, Writer):
        with pytest.raises(InputError, match=f"line 1: .*{message}"):
            opening(tmp_path)
    assert (tmp_path / "runs.jsonl").read_text() == text


UNSAT, COSTS = {"status": "unsat"}, {"options": {"costs": "random"}}
NEW, FIRST_5 = COSTS | {"origin": "0123abcd"}, {"task": "list", "options": {"limit": 5}}
DISTANCE, COMMON = {"task": "distance"}, {"task": "common"}
FILTER = {"task": "filter", "status": "unknown"}


@pytest.mark.parametrize(
    ("first", "second", "kinds"),
    [
        ({}, UNSAT, ["status"]),
        ({}, {"status": "unknown"}, []),
        ({}, UNSAT | {"instance": "other"}, []),
        ({"expected": "unsat"}, {"expected": "unsat"}, ["status"]),
        ({"expected": "sat"}, UNSAT | {"expected": "sat", "options": {"constraints": "side.py:rows"}}, []),
        ({"count": 10**5000}, {"count": 10**5000 + 1}, ["count"]),
        ({"count": 6, "expected_count": 7}, {"expected_count": 7}, ["count"]),
        (
            {"count": 6, "expected_count": 6},
            {"count": 1, "expected_count": 6, "options": {"distinct": True}},
            [],
        ),
        (COSTS | {"objective": 5, "bound": 5}, COSTS | {"objective": 4, "bound": 4}, ["objective"]),
        (COSTS | {"objective": 5, "bound": 3}, COSTS | {"objective": 4, "bound": 4}, []),
        (NEW | {"objective": 2e-8, "bound": 2e-8}, NEW | {"objective": 1e-8}, ["objective"]),
        (NEW | {"objective": 1e7 + 1, "bound": 1e7 + 1}, NEW | {"objective": 1e7}, ["objective"]),
        (NEW | {"objective": 0.1 + 0.2, "bound": 0.1 + 0.2}, NEW | {"objective": 0.3}, []),
        ({}, {"status": "unknown", "outcome": "wrong"}, ["mapping"]),
        (DISTANCE | {"objective": 5, "bound": 5}, DISTANCE | {"objective": 4}, ["objective"]),
        (DISTANCE | {"bound": 5}, DISTANCE | {"objective": 4, "options": {"subgraph": True}}, []),
        (DISTANCE | {"bound": 5}, DISTANCE | {"objective": 4, "options": {"edge_insert": 0}}, []),
        (DISTANCE | {"bound": 5, "expected_objective": 4}, UNSAT, ["objective"]),
        (DISTANCE | {"objective": 3, "expected_objective": 4, "expected_bound": 4}, {}, ["objective"]),
        (COMMON | {"objective": 3, "bound": 6}, COMMON | {"objective": 5, "bound": 5}, []),
        (COMMON | {"objective": 3, "bound": 4}, COMMON | {"objective": 5, "bound": 5}, ["objective"]),
        (COMMON | {"objective": 3, "bound": 3, "expected_objective": 4}, {}, ["objective"]),
        (COMMON | {"objective": 5, "bound": 5, "expected_objective": 4}, {}, []),
        (FIRST_5 | {"count": 5}, {"count": 6}, []),
        (FIRST_5 | {"count": 5}, {"count": 4}, ["count"]),
        (FIRST_5 | {"count": 4}, {"count": 6}, ["count"]),
        (FILTER | {"name": "exact", "domains": "c0"}, FILTER | {"domains": "a0"}, ["domains"]),
        (FILTER | {"name": "exact", "domains": "c0"}, FILTER | {"domains": "e0"}, []),
        (FILTER | {"name": "fc", "domains": "c0"}, FILTER | {"name": "fc", "domains": "e0"}, ["domains"]),
    ],
    ids=lambda _: "",
)
def test_disagreements(tmp_path, first, second, kinds):
    runs = store(tmp_path, record("a", **first), record("b", **second))
    assert [found.kind for found in disagreements(runs)] == kinds

from math import inf

import pytest

from ilpiso import InputError
from ilpiso.cli import main
from ilpiso.report import Report, proofs
from tests.report.stores import read_csv, report, run, write_store


def checked(instance, size, writing, checking, seconds=1, **fields):
    about = {"proof_bytes": size, "proof_seconds": writing, "check_seconds": checking} | fields
    return run(instance, "cp", seconds, "unsat", proof="checked", proof_file=f"proofs/{instance}", **about)


RUNS = [
    *(checked("a", 1_000_000, 1, 2), checked("b", 3_000_000_001, 3, 6, seconds=8)),
    run("c", "cp", 1, proof="mapping"),
    run("d", "cp", inf, proof="unanswered"),
    *(run("e", "cp", 1, "unsat", proof="missing", proof_cause="<too> long", seed=seed) for seed in (0, 1)),
    run("h", "cp", 1, "unsat", family="g", proof="unchecked", proof_cause="no memory", proof_bytes=7),
    run("a", "trusted", 1, "unsat"),
]


def test_proved_answers_are_counted_by_family_and_method(tmp_path):
    found = report(tmp_path, RUNS)
    assert found.table("proofs").fillna(-1).values.tolist() == [
        pytest.approx(["f", "cp", 6, 5, 3, 1, 2, 2, 1500.5, 3000, 2, 4]),
        ["g", "cp", 1, 1, 0, 0, 0, 1, -1, -1, -1, -1],
    ]
    assert found.table("unproved").values.tolist() == [
        ["f", "cp", 2, "e", "<too> long"],
        ["g", "cp", 1, "h", "no memory"],
    ]
    assert Report(tmp_path, time_limit=5).table("proofs").loc[0, ["answers", "proved"]].tolist() == [4, 2]
    with pytest.raises(InputError, match="unknown table 'proofs'"):
        Report(tmp_path, methods="trusted").table("proofs")


def test_the_files_list_every_answer_and_the_page_the_first(tmp_path, capsys, svg_only, monkeypatch):
    monkeypatch.setattr(proofs, "_ROWS_ON_THE_PAGE", 1)
    assert main(["report", str(write_store(tmp_path, RUNS[:-1]))]) == 0
    assert "<too> long" in capsys.readouterr().out
    rows = read_csv(tmp_path / "tables/proofs-by-run.csv")
    assert [row["instance"] for row in rows] == list("abceeh")
    assert (rows[1]["file"], rows[1]["bytes"], rows[5]["why not proved"]) == (
        "proofs/b",
        "3000000001",
        "no memory",
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;too&gt; long" in page and "shows the first 1 rows" in page
    assert "proofs/a" in page and "proofs/b" not in page


def test_a_failed_proof_is_a_wrong_answer(tmp_path, capsys, svg_only):
    failed = run("a", "cp", 1, "wrong", cause="row 3", proof="failed", proof_cause="row 3")
    assert main(["report", str(write_store(tmp_path, [failed]))]) == 1
    assert capsys.readouterr().out.startswith("DISAGREEMENTS: 1")
    assert read_csv(tmp_path / "tables/disagreements.csv")[0]["on"] == "proof"
    assert read_csv(tmp_path / "tables/unproved.csv")[0]["why"] == "row 3"

"""Which stored runs are kept, and which of those are called stale."""

import shutil
import warnings
from pathlib import Path

import networkx as nx
import pytest

from ilpiso import InputError, load_runs
from ilpiso.campaign import origins
from ilpiso.campaign.config import read_config
from ilpiso.campaign.identity import meaning_digest
from ilpiso.campaign.paths import locate, public_name
from ilpiso.campaign.plan import make_plan
from ilpiso.campaign.runner import run_campaign
from ilpiso.cli import main
from ilpiso.store import disagreements
from tests.campaign.support import CP, ONE_PAIR, plan_of, run, stored_keys, write_graphs

ROOT = Path(__file__).parents[2]
MINE = """
from pathlib import Path
from ilpiso.formulations import fc
import helper

EARLY = Path(__file__).with_name("early.txt").read_text()

def first(instance):
    helper.late()
    with Path(__file__).with_name("log.txt").open("a+") as log:
        log.write("ran")
    return fc(instance)
"""
HELPER = """
from functools import cache
from pathlib import Path

@cache
def late():
    return Path(__file__).with_name("late.txt").read_text()
"""
OWN = f"seeds = [0, 1]\n{ONE_PAIR}{CP}[[methods]]\nname = 'mine.py:first'\n"


def nothing_runs(jobs):
    raise AssertionError(f"{len(list(jobs))} runs would be redone")


def resume(folder, text):
    """The reason why each method is stale, and the notes, after a campaign that has nothing to run."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        run_campaign(plan_of(folder, text), folder / "out", nothing_runs)
    runs = load_runs(folder / "out")
    return {(row.method, row.stale) for row in runs.itertuples() if row.stale}, [
        str(n.message) for n in notes
    ]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    write_graphs(folder)
    for name, text in {"mine.py": MINE, "helper.py": HELPER, "early.txt": "1", "late.txt": "2"}.items():
        (folder / name).write_text(text)
    assert list(run(folder, OWN)["outcome"]) == ["sat"] * 4
    return folder


@pytest.fixture
def moved(finished, tmp_path):
    return Path(shutil.copytree(finished, tmp_path / "moved"))


def append(path, text):
    path.write_text(path.read_text() + text)


def test_comments_layout_and_what_the_code_writes_change_nothing(moved):
    (moved / "mine.py").write_text('"""Mine."""\n' + MINE.replace('"a+"', "'a+',  # Why?\n"))
    append(moved / "helper.py", "# A remark.\n")
    append(moved / "log.txt", "more")
    assert resume(moved, OWN) == (set(), [])
    assert str(moved.parent.parent) not in (moved / "out" / "provenance.json").read_text()


@pytest.mark.parametrize("name", ["helper.py", "early.txt", "late.txt"])
def test_a_changed_module_or_data_file_makes_its_methods_runs_stale(moved, name):
    before = (moved / name).read_text()
    append(moved / name, "\nN = 1\n")
    stale, [note] = resume(moved, OWN)
    assert stale == {("mine.py:first", f"{name} has changed")}
    assert load_runs(moved / "out")["stale"].count() == 2
    assert note.startswith(f"stale runs: 2 of mine.py:first, since {name} has") and "--rerun stale" in note
    (moved / name).write_text(before)
    assert resume(moved, OWN) == (set(), [])


def test_rerun_stale_redoes_those_runs_alone(moved, capsys):
    (moved / "late.txt").write_text("3")
    (moved / "c.toml").write_text(OWN)
    assert main(["run", str(moved / "c.toml"), "--out", str(moved / "out"), "--dry-run"]) == 0
    assert "0 of 4 runs to do" in (shown := capsys.readouterr().out) and "late.txt has changed" in shown
    assert run(moved, OWN, rerun=["stale"])["stale"].count() == 0 and len(stored_keys(moved)) == 6
    assert resume(moved, OWN) == (set(), [])


def test_a_change_to_ilpiso_reaches_the_methods_that_use_that_part(moved, monkeypatch):
    real = origins._package_digest
    monkeypatch.setattr(origins, "_package_digest", lambda part: "edited" if part == "ilp" else real(part))
    assert resume(moved, OWN)[0] == {("mine.py:first", "ilpiso has changed")}
    monkeypatch.setattr(origins, "_package_digest", lambda part: "edited" if part == "cp" else real(part))
    assert len(resume(moved, OWN)[0]) == 2


def test_renamed_vertices_make_stale_what_may_read_names(moved):
    (moved / "path.csv").write_text("a,b\nb,c\n")
    stale, _ = resume(moved, OWN.replace("path.lad", "path.csv"))
    assert stale == {("mine.py:first", "the graphs' names or attributes have changed")}


def test_an_attribute_counts_among_what_code_may_read(moved):
    digests = set()
    for price in (5, 6):
        nx.write_graphml(nx.Graph([(0, 1, {"price": price})]), moved / "p.graphml")
        runs = plan_of(moved, OWN.replace("path.lad", "p.graphml")).runs
        digests |= {(key, run.graph_data()) for key, run in runs.items()}
    assert len({key for key, _ in digests}) == 4 and len(digests) == 6  # The two runs of cp read none.


def test_an_edit_to_the_code_runs_again(moved):
    append(moved / "mine.py", "\nN = 1\n")
    with pytest.raises(AssertionError, match="2 runs would be redone"):
        resume(moved, OWN)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("x = 0", "x = None"),
        ("x = 1", "x = 1.0"),
        ("x = '#a'", "x = '#b'"),
        ("x[:a]", "x[a:]"),
        ("x = ''", "x = b''"),
    ],
)
def test_code_that_differs_has_another_meaning(one, other):
    assert meaning_digest(one.encode()) != meaning_digest(other.encode())


def test_twin_files_with_different_helpers_are_not_taken_for_one_method(moved):
    shutil.copytree(moved, moved.parent / "twin")
    append(moved.parent / "twin" / "helper.py", "N = 1")
    with pytest.raises(InputError, match="import different modules"):
        plan_of(moved, f"{ONE_PAIR}[[methods]]\nname = ['mine.py:first', '../twin/mine.py:first']")


def test_a_data_file_is_named_without_a_whole_path(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "alice"))
    folder = tmp_path / "project" / "code"
    folder.mkdir(parents=True)
    for path, name in [(folder.parent / "x.csv", "../x.csv"), (tmp_path / "alice" / "x.csv", "~/x.csv")]:
        assert public_name(path, folder) == name and locate(name, folder).resolve() == path
    assert public_name(Path("/scratch/alice/x.csv"), folder) is None


@pytest.mark.filterwarnings("ignore:stale runs")
def test_a_store_of_the_first_release_resumes_and_then_outlives_a_comment(tmp_path):
    folder = Path(shutil.copytree(ROOT / "tests" / "store" / "format-1-own", tmp_path / "out"))
    lines = (folder / "runs.jsonl").read_bytes()
    for comment in ("", "# A remark.\n", "# Another.\n"):
        append(folder / "mine.py", comment)
        assert (
            run_campaign(make_plan(read_config(folder / "campaign.toml"), folder), folder, nothing_runs) == 0
        )
        runs = load_runs(folder)
        assert list(runs["stale"]) == ["ilpiso has changed"] * 16
    assert (folder / "runs.jsonl").read_bytes() == lines
    # That release stored a non-mapping as a crash.
    assert set(runs.query("method == 'mine.py:lax'")["outcome"]) == {"wrong"}
    assert {found.kind for found in disagreements(runs)} == {"mapping"}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:stale runs")
@pytest.mark.parametrize("name", ["figure1", "root-bounds", "symmetry"])
def test_the_published_results_resume(tmp_path, name):
    for file in ("runs.jsonl", "provenance.json"):
        shutil.copy(ROOT / "results" / name / file, tmp_path)
    plan = make_plan(read_config(ROOT / "experiments" / f"{name}.toml"), ROOT / "experiments")
    assert run_campaign(plan, tmp_path, nothing_runs) == 0 and len(load_runs(tmp_path)) == len(plan.runs)

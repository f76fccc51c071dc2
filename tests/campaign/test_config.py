import re
import sys
from pathlib import Path

import pytest

from ilpiso import InputError
from ilpiso.campaign.config import read_config
from ilpiso.campaign.variants import expand_variants
from tests.campaign.support import CP, ONE_PAIR, SEVEN_PAIRS, plan_of

EXPERIMENTS = Path(__file__).parents[2] / "experiments"
OWN = "from ilpiso.formulations import fc\ndef mine(instance):\n    return fc(instance)\n"


def labels(folder, text):
    return [variant.label for variant in plan_of(folder, ONE_PAIR + text).variants]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed = 1\n" + ONE_PAIR + CP, "'seed' (did you mean 'seeds'"),
        ("time_limit = 1\n" + ONE_PAIR + CP, "'time' under [limits]"),
        ("[limits]\ntime = -1\n" + ONE_PAIR + CP, "limits.time: should be greater than 0"),
        ("[limits]\ntime = nan\n" + ONE_PAIR + CP, "limits.time"),
        (ONE_PAIR + CP + CP + "lable = 'x'", "methods[2]: unknown key 'lable' (did you mean 'label'"),
        (ONE_PAIR + CP + "task = 'counts'", "methods[1].task"),
        (ONE_PAIR + CP + "options = { symetry = 'pattern' }", "did you mean 'symmetry'"),
        (ONE_PAIR + CP + "options = { time_limit = 1 }", "under [limits]"),
        (ONE_PAIR + CP + "grid = { threads = [] }", "methods[1].grid.threads"),
        (ONE_PAIR + CP + "families = 'file'", "did you mean 'files'"),
        (ONE_PAIR + CP + "label = 'a'\ngrid = { threads = [1, 2] }", "two methods have the label 'a'"),
        (ONE_PAIR + "[[methods]]\nname = 'fcmul'", "did you mean 'fcmult'"),
        (ONE_PAIR + "[[methods]]\nname = 'glasgo'", "did you mean 'glasgow'"),
        (ONE_PAIR + "[[methods]]\nname = 'glasgow'", "binary = "),
        (ONE_PAIR + "[[methods]]\nname = 'glasgow'\nbinary = './absent'", "'./absent' is not a program"),
        (ONE_PAIR + "[[methods]]\nname = 'fc'\nsolver = 'high'", "did you mean 'highs'"),
        (ONE_PAIR + "[[methods]]\nname = 'absent.py:f'", "absent.py"),
        (ONE_PAIR + "[[filters]]\nname = 'exactly'", "filters[1]: unknown filter 'exactly'"),
        (ONE_PAIR, "nothing to run"),
        (ONE_PAIR + CP + "[edit_costs]\nvertex_inserts = 1", "did you mean 'vertex_insert'"),
        (ONE_PAIR + CP + "task = 'distance'\noptions.edge_delete = 'two'", "edge_delete is a number"),
        (ONE_PAIR + CP + "task = 'distance'\noptions.edge_delete = nan", "edge_delete"),
        (ONE_PAIR + CP + "task = 'common'\noptions.maximize = 'edge'", "did you mean 'edges'"),
        (ONE_PAIR + "[[methods]]\nname = 'networkx'\ntask = 'common'", "do not have the task common"),
        (ONE_PAIR + CP + "task = 'list'\noptions.limit = 0", "limit should be a whole number"),
        (ONE_PAIR + CP + "options = { Threads = 1, threads = 2 }", "threads is given twice"),
        (ONE_PAIR.replace("path.lad", "$UNSET_/p") + CP, "the environment variable UNSET_, which is not set"),
        (
            ONE_PAIR + CP + "[report]\nbase_line = 'cp'",
            "report: unknown key 'base_line' (did you mean 'baseline'",
        ),
        (ONE_PAIR + CP + "proof = true\ntask = 'count'", "methods[1]: proof = true goes with the tasks"),
        (ONE_PAIR + CP + "proof = 'out.vipr'", "methods[1].proof: should be a valid boolean"),
        (ONE_PAIR + CP + "proof_limit = 1000", "proof_limit goes with proof = true"),
        (ONE_PAIR + CP + "proof = true\nproof_limit = 0", "proof_limit: should be greater"),
        (ONE_PAIR + CP + "proof = true\nproof_limit = inf", "proof_limit: should be a valid integer"),
        (ONE_PAIR + CP + "grid.proof = [true, false]", "proof is not an option"),
        (ONE_PAIR + CP + "proof = true\noptions.constraints = 'a:b'", "does not go with constraints"),
        (ONE_PAIR + "[[methods]]\nname = 'networkx'\nproof = true", "networkx is an external one"),
        (CP, "instances: missing"),
        (ONE_PAIR + "generator = 'gnp'\n" + CP, "exactly one of"),
        (ONE_PAIR + "seed = 3\n" + CP, "seed does not go with patterns"),
        (SEVEN_PAIRS + "count = 3\n" + CP, "parameters = { count = ... }"),
        (SEVEN_PAIRS + "grid = { min_vertice = 2 }\n" + CP, "instances[1]: unknown"),
        (ONE_PAIR.replace("path.lad", "*.g6") + CP, "no file matches '*.g6'"),
        (ONE_PAIR + CP + "[slurm]\njobs = 2", "give the interface"),
        (ONE_PAIR + CP + "[slurm]\njobs = 2\nhost = '0.0.0.0'", "give the interface"),
    ],
)
def test_an_error_names_its_place_and_cause(folder, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        plan_of(folder, text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_ordinary_file_reads_like_a_clean_one(tmp_path, encoding):
    clean = 'title = "Été"\n[[instances]]\ngenerator = "connected-pairs"\n' + CP + 'task = "count"'
    typed = '# Mine\r\n\r\nTitle="Été "\r\n[[INSTANCES]]\r\n Generator = "Connected-Pairs"\r\n'
    typed += '[methods]\r\nNAME = [" cp"]\r\ntask = "COUNT"  # all of them'
    (tmp_path / "clean.toml").write_text(clean, encoding="utf-8")
    (tmp_path / "typed.TOML").write_bytes(typed.encode(encoding))
    assert read_config(tmp_path / "typed.TOML") == read_config(tmp_path / "clean.toml")


@pytest.mark.parametrize(
    ("line", "advice"),
    [("My campaign", "needs a #"), ("title = “a”", "straight"), ('a = "C:\\graphs"', "with /")],
)
def test_broken_toml_gets_its_line_and_advice(tmp_path, line, advice):
    (tmp_path / "c.toml").write_text(f"\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"c.toml.*line 2.*{advice}"):
        read_config(tmp_path / "c.toml")


def test_labels_hold_what_tells_namesakes_apart(folder):
    both = "[[methods]]\nname = ['CP', 'fc']\nsolver = ['HiGHS', 'scip']\n"
    assert labels(folder, both) == ["cp", "fc highs", "fc scip"]
    assert labels(folder, CP + CP + "proof = true") == ["cp", "cp proof=true"]
    grid = "[[methods]]\nname = 'fc'\noptions = { cuts = true }\ngrid = { presolve = [false, true] }\n"
    assert labels(folder, grid) == ["fc presolve=false", "fc presolve=true"]
    assert labels(folder, grid + "label = '{name}/{solver} {presolve} {x}'")[1] == "fc/highs true {x}"


def test_grids_seeds_and_families_multiply(folder):
    text = f"seeds = [1, 2, 3]\n{SEVEN_PAIRS}{ONE_PAIR}{CP}grid = {{ threads = [1, 2] }}\n"
    plan = plan_of(folder, text + "[[filters]]\nname = ['l0', 'ilf']\nfamilies = 'conn*'")
    assert len(plan.runs) == (7 + 1) * 3 * 2 + 7 * 2


def test_a_key_follows_what_is_run_and_nothing_else(folder):
    def keys(text):
        return set(plan_of(folder, text).runs)

    (folder / "own.py").write_text(OWN)
    (folder / "moved.py").write_text(OWN)
    (folder / "copy.lad").write_text((folder / "path.lad").read_text())
    own = "[[methods]]\nname = 'own.py:mine'\noptions = { cuts = true, presolve = true }\n"
    first = keys(ONE_PAIR + own)
    assert first == keys(ONE_PAIR.replace("path", "copy") + own.replace("own.py", "moved.py") + "label = 'x'")
    assert first == keys(
        ONE_PAIR + own.replace("cuts = true, presolve = true", "presolve = true, cuts = true")
    )
    assert first == keys(ONE_PAIR + own + "proof = false\nproof_limit = 5")
    proving = ONE_PAIR + own + "proof = true\n"
    assert keys(proving) == keys(proving + "proof_limit = 1e9") != keys(proving + "proof_limit = 1e8")
    assert first < keys(SEVEN_PAIRS + ONE_PAIR + CP + own)
    for other in (
        ONE_PAIR + "induced = true\n" + own,
        ONE_PAIR.replace("path", "triangle") + own,
        ONE_PAIR + own.replace("cuts = true", "cuts = false"),
        ONE_PAIR + own + "solver = 'scip'",
        ONE_PAIR + own + "task = 'count'",
        ONE_PAIR + own + "proof = true",
        "seeds = 1\n" + ONE_PAIR + own,
        "limits.time = 1\n" + ONE_PAIR + own,
        "limits.memory = 999\n" + ONE_PAIR + own,
    ):
        assert not first & keys(other), other
    (folder / "own.py").write_text(OWN + "edited = True\n")
    assert not first & keys(ONE_PAIR + own)


def test_a_path_may_start_with_a_variable_of_the_callers(folder, monkeypatch):
    (folder / "configs").mkdir()
    monkeypatch.chdir(folder.parent)
    monkeypatch.setenv("GRAPHS", folder.name)
    text = ONE_PAIR.replace("path.lad", "$GRAPHS/pa*").replace("square", "${GRAPHS}/square") + CP
    assert plan_of(folder / "configs", text).runs.keys() == plan_of(folder, ONE_PAIR + CP).runs.keys()


def test_the_report_table_keeps_its_names_and_takes_a_style_file_along(folder):
    (folder / "paper.mplstyle").write_text("font.size: 8")
    table = "[report]\nstyle = 'paper.mplstyle'\nnames = { 'LBK a/b' = '$x$' }\nmethods = 'cp'"
    plan = plan_of(folder, ONE_PAIR + CP + table)
    assert plan.report == {"style_text": "font.size: 8", "names": {"LBK a/b": "$x$"}, "methods": ["cp"]}
    assert plan.runs.keys() == plan_of(folder, ONE_PAIR + CP).runs.keys()


@pytest.mark.parametrize("path", sorted(EXPERIMENTS.glob("*.toml")), ids=lambda path: path.name)
def test_the_shipped_configs_are_valid(path, monkeypatch):
    for name in ("GLASGOW", "PATHLAD", "DAF"):
        monkeypatch.setenv(name, sys.executable)
    assert expand_variants(read_config(path), path.parent)

import gzip
from pathlib import Path

import pytest

import ilpiso
from ilpiso import EditCosts, load_runs, read_instance
from ilpiso.campaign.config import read_config
from ilpiso.campaign.plan import make_plan
from ilpiso.cli import main
from ilpiso.store import disagreements
from ilpiso.strength import verify
from tests.campaign.support import CP, ONE_PAIR, plan_of, program, run, stored_keys

NO_MAPPING, PROVE = ONE_PAIR.replace("path", "triangle"), CP + "proof = true\n"
#: Each formulation is FC. In a worker, it also makes its run's proof go wrong at one step.
TROUBLE = """
import gzip, os, time
from ilpiso.campaign.execution import proving
from ilpiso.formulations import fc

WRITE, VERIFY = proving.with_solve_proof, proving.verify

def swell():
    held = b"x" * 400 * 2**20
    time.sleep(600)

FATES = dict(swells=swell, hangs=lambda: time.sleep(600), dies=lambda: os._exit(3), raises=lambda: 1 / 0)

def troubled(instance, step, fate):
    def write(*arguments):
        return FATES[fate]() if step == "writing" else WRITE(*arguments)

    def verify(instance, path, **options):
        if fate != "is forged":
            FATES[fate]()
        lines = gzip.decompress(path.read_bytes()).splitlines(keepends=True)
        path.write_bytes(gzip.compress(b"".join(lines[:-1])))
        return VERIFY(instance, path, **options)

    proving.with_solve_proof, proving.verify = write, verify
    proving._SECONDS_TO_FINISH = proving._CHECK_FACTOR = 0
    proving._LEAST_CHECK_SECONDS = 0.2 if fate == "hangs" else 60
    return fc(instance)
"""


def troubled(folder, grid):
    (folder / "own.py").write_text(TROUBLE)
    method = "[[methods]]\nname = 'own.py:troubled'\nproof = true\ncheck = false\n"
    return f"limits = {{ time = 2, memory = 400 }}\n{NO_MAPPING}{method}{grid}\n"


def test_each_kind_of_answer_is_proved_by_a_file_that_is_kept(folder):
    costs, distance = "options.costs = 'random'\nlabel = 'cheapest'\n", "task = 'distance'\n"
    text = f"{ONE_PAIR}{NO_MAPPING}{CP}{PROVE}{PROVE}{costs}"
    text += f"{PROVE}{distance}options.edge_delete = 2.5\ngrid.subgraph = [false, true]"
    runs, plan = run(folder, text), plan_of(folder, text)
    assert list(runs["proof"]) == [None, "mapping", *["checked"] * 3, None, *["checked"] * 4]
    assert list(runs.query("task == 'distance'")["objective"]) == [3, 0, 5.5, 2.5]
    for row in runs.query("proof == 'checked'").itertuples():
        path, given = folder / "out" / row.proof_file, row.options.get("costs")
        if row.task == "distance":
            insert = 0 if row.options["subgraph"] else 1
            given = ilpiso.EditCosts(edge_delete=2.5, vertex_insert=insert, edge_insert=insert)
        assert verify(plan.runs[row.key].case.instance, path, costs=given).valid
        assert len(gzip.decompress(path.read_bytes())) == row.proof_bytes
        assert row.proof_seconds > 0 and row.check_seconds > 0 and row.proof_cause is None
    assert {f"proofs/{path.name}" for path in (folder / "out/proofs").iterdir()} == set(
        runs["proof_file"].dropna()
    )
    assert str(folder) not in (folder / "out" / "runs.jsonl").read_text() and not disagreements(runs)


@pytest.mark.slow
def test_an_answer_outlives_the_size_limit_and_can_be_redone(folder):
    text = f"{ONE_PAIR}{NO_MAPPING}{PROVE}proof_limit = 10"
    run(folder, text)
    runs = run(folder, text, rerun=["unproved"])
    assert runs[["outcome", "proof"]].values.tolist() == [["sat", "mapping"], ["unsat", "missing"]]
    assert "limit" in runs["proof_cause"][1] and not (folder / "out" / "proofs").exists()
    assert stored_keys(folder) == [*runs["key"], runs["key"][1]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "state", "who"),
    [("writing", "missing", "writing the proof"), ("checking", "unchecked", "the check")],
)
def test_an_answer_outlives_whatever_ends_its_proof(folder, step, state, who):
    grid = f"options.step = '{step}'\ngrid.fate = ['swells', 'hangs', 'dies', 'raises']"
    runs = run(folder, troubled(folder, grid))
    assert set(runs["outcome"]) == {"unsat"} and set(runs["proof"]) == {state}
    assert list(runs["proof_cause"]) == [
        f"{who} {how}"
        for how in (
            "ran out of memory",
            "ran out of time",
            "exited with status 3",
            "raised ZeroDivisionError: division by zero",
        )
    ]
    instance = ilpiso.read_instance(folder / "triangle.lad", folder / "square.lad")
    verdicts = [verify(instance, folder / "out" / name).valid for name in runs["proof_file"].dropna()]
    assert verdicts == [True] * 4 * (step == "checking")


@pytest.mark.slow
def test_a_proof_that_fails_its_check_fails_the_command(folder, capsys):
    (folder / "c.toml").write_text(troubled(folder, "options = { step = 'checking', fate = 'is forged' }"))
    assert main(["run", str(folder / "c.toml"), "--out", str(folder / "out")]) == 1
    assert "the proof fails its check" in capsys.readouterr().err
    [row] = ilpiso.load_runs(folder / "out").itertuples()
    assert (row.outcome, row.status, row.proof) == ("wrong", "unknown", "failed")
    assert (folder / "out" / row.proof_file).is_file()


@pytest.mark.slow
def test_a_false_unsat_is_found_out_with_no_other_method_to_contradict_it(folder):
    (folder / "own.py").write_text(
        "from ilpiso.formulations import fc\ndef none(instance):\n    model = fc(instance)\n"
        "    model.add_constraints('cut', [model.x[0, v] <= 0 for v in range(4)])\n    return model\n"
    )
    runs = run(folder, f"{ONE_PAIR}[[methods]]\nname = 'own.py:none'\nproof = true")
    assert runs[["outcome", "proof"]].values.tolist() == [["wrong", "failed"]]
    assert [found.kind for found in disagreements(runs)] == ["proof"]


def test_a_program_refuses_the_key_and_keeps_an_option_of_that_name(folder):
    text = ONE_PAIR + program(folder, "peer", "", "solve = ['{proof}']")
    with pytest.raises(ilpiso.InputError, match="peer is an external one"):
        plan_of(folder, text.replace("[methods.program]", "proof = true\n[methods.program]"))
    [variant] = plan_of(
        folder, text.replace("[methods.program]", "options.proof = 'x'\n[methods.program]")
    ).variants
    assert (variant.method.options, variant.method.proof_limit) == ({"proof": "x"}, None)


def test_a_stored_campaign_keeps_its_keys_its_costs_and_its_proofs():
    folder = Path(__file__).parents[1] / "store" / "format-1-proofs"
    runs = load_runs(folder)
    assert set(runs["key"]) == set(make_plan(read_config(folder / "campaign.toml"), folder).runs)
    assert sorted(runs["proof"]) == ["checked", "checked", "checked", "mapping"]
    files = runs.dropna(subset="proof_file").set_index("method")["proof_file"]
    for method, graphs, costs, claim in [
        ("cp", ("triangle.lad", "path.lad"), None, "there is no mapping"),
        ("cheapest", ("path.lad", "triangle.lad"), folder / "prices.csv", "the cheapest mapping costs 2.75"),
        ("distance", ("triangle.lad", "path.lad"), EditCosts(edge_delete=0.5), "the edit distance is 0.5"),
    ]:
        instance = read_instance(*(folder / name for name in graphs))
        assert verify(instance, folder / files[method], costs=costs).message.startswith(f"{claim}:")

"""Dask on loopback only. Slurm's commands are mocks."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import psutil
import pytest

from ilpiso import InputError, load_runs
from ilpiso.campaign.execution.cluster import run_at_scheduler
from ilpiso.campaign.runner import run_campaign
from ilpiso.strength import verify
from tests.campaign.support import (
    CP,
    ILPISO,
    ONE_PAIR,
    SEVEN_PAIRS,
    eventually,
    is_gone,
    plan_of,
    stored_keys,
)

pytest.importorskip("dask_jobqueue")

#: Stops a process before it can reach for any address but loopback.
LOOPBACK_ONLY = """
import os, sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.bind") and isinstance(arguments[1], tuple):
        if arguments[1][0] not in ("127.0.0.1", "::1", "localhost"):
            print(event, arguments[1], file=sys.stderr, flush=True)
            os._exit(99)

sys.addaudithook(refuse)
"""
STALLS_ONCE = """
import contextlib, os, time
from helper import fc

def stalls_once(instance):
    if instance.shape == (3, 3):
        with contextlib.suppress(FileExistsError):
            os.symlink(str(os.getpid()), {marker!r})
            time.sleep(600)
    return fc(instance)
"""
SLURM = """
[slurm]
jobs = 3
cores = 4
walltime = "02:30:00"
queue = "short"
host = "127.0.0.1"
python = "my env/python"
directives = ["--exclusive"]
prologue = ["module load gcc"]
"""


@pytest.fixture
def guarded(tmp_path):
    """The keywords of a subprocess that stays on loopback."""
    (tmp_path / "guard").mkdir()
    (tmp_path / "guard" / "sitecustomize.py").write_text(LOOPBACK_ONLY)
    return {"env": os.environ | {"PYTHONPATH": str(tmp_path / "guard")}, "cwd": tmp_path / "guard"}


@pytest.fixture
def cluster(tmp_path, guarded):
    """The address of a scheduler, and its two workers."""
    with ExitStack() as stack:

        def start(part, *arguments):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", f"distributed.cli.dask_{part}", *local, *arguments]
            process = stack.enter_context(subprocess.Popen(command, **guarded))
            stack.callback(process.kill)
            return process

        contact = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", contact)
        eventually(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        options = ["--no-nanny", "--nthreads", "1", "--local-directory", tmp_path / "dask"]
        yield address, [start("worker", address, *options) for _ in range(2)]


@pytest.mark.slow
def test_a_campaign_outlives_a_killed_worker_and_shares_no_file(folder, cluster):
    address, workers = cluster
    (folder / "own.py").write_text(STALLS_ONCE.format(marker=str(folder / "stalled")))
    (folder / "helper.py").write_text("from ilpiso.formulations import fc")
    plan = plan_of(folder, f"{ONE_PAIR}{SEVEN_PAIRS}[[methods]]\nname = ['cp', 'own.py:stalls_once']")
    for name in ("own.py", "helper.py", "path.lad", "square.lad"):
        (folder / name).unlink()

    with ThreadPoolExecutor() as pool:
        campaign = pool.submit(run_campaign, plan, folder / "out", partial(run_at_scheduler, address=address))
        eventually(lambda: (folder / "stalled").is_symlink() or campaign.done())
        stalled = psutil.Process(int((folder / "stalled").readlink().name))
        [victim] = [worker for worker in workers if worker.pid == stalled.parent().ppid()]
        victim.kill()
        assert campaign.result(timeout=120) == 16

    assert sorted(stored_keys(folder)) == sorted(plan.runs)
    assert load_runs(folder / "out")["outcome"].value_counts().to_dict() == {"sat": 14, "unsat": 2}
    eventually(lambda: is_gone(stalled.pid))
    [survivor] = set(workers) - {victim}
    assert survivor.poll() is None and not psutil.Process(survivor.pid).children()


@pytest.mark.slow
def test_proofs_come_back_from_workers_that_are_not_told_the_folder(folder, cluster):
    plan = plan_of(folder, f"{SEVEN_PAIRS}{CP}proof = true")
    run_campaign(plan, folder / "out", partial(run_at_scheduler, address=cluster[0]))
    [row] = load_runs(folder / "out").query("proof != 'mapping'").itertuples()
    assert row.proof == "checked"
    assert verify(plan.runs[row.key].case.instance, folder / "out" / row.proof_file).valid


@pytest.mark.slow
def test_the_slurm_script_and_scheduler(folder, guarded):
    (folder / "c.toml").write_text(f"limits.memory = 1920\n{ONE_PAIR}{CP}{SLURM}")
    shown = subprocess.check_output([*ILPISO, "run", folder / "c.toml", "--dry-run"], text=True, **guarded)
    script = shown[shown.index("#!") :]
    for line in ("-p short", "--cpus-per-task=4", "--mem=8G", "-t 02:30:00", "--exclusive"):
        assert f"\n#SBATCH {line}\n" in script
    assert "module load gcc\n'my env/python' -m distributed.cli.dask_worker tcp://SCHEDULER:PORT" in script
    assert "--nthreads 4" in script and "--no-dashboard" in script
    subprocess.run(["bash", "-n"], input=script, text=True, check=True)

    source = """
import pathlib, sys
from ilpiso.campaign import config
from ilpiso.campaign.execution.cluster import slurm_cluster
with slurm_cluster(config.read_config(pathlib.Path(sys.argv[1])).slurm, 1920) as cluster:
    print(cluster.job_script().replace(cluster.scheduler_address, "tcp://SCHEDULER:PORT"))
"""
    real = subprocess.check_output([sys.executable, "-c", source, folder / "c.toml"], text=True, **guarded)
    assert real.replace("dummy-name", "WORKER") == script


def run_on_mock_slurm(folder, guarded, sbatch, squeue="echo 1"):
    """A job's number is its process's. The mock of scancel lists it in the file `cancelled`, and ends it."""
    scancel = f'echo "$1" >> "{folder}/cancelled"; [ "$1" = 0 ] || kill "$1"'
    for name, script in {"sbatch": sbatch, "scancel": scancel, "squeue": squeue}.items():
        (guarded["cwd"] / name).write_text(f"#!/bin/sh\n{script}\n")
        (guarded["cwd"] / name).chmod(0o755)
    guarded["env"]["PATH"] = f"{guarded['cwd']}{os.pathsep}{os.environ['PATH']}"
    (folder / "c.toml").write_text(f"{ONE_PAIR}{CP}[slurm]\njobs = 2\nhost = '127.0.0.1'")
    command = [*ILPISO, "run", folder / "c.toml", "--out", folder / "out"]
    return subprocess.run(command, capture_output=True, text=True, timeout=90, **guarded)


@pytest.mark.slow
def test_a_refused_job_stops_the_campaign_with_slurms_message(folder, guarded):
    accepts_one = """
if mkdir first 2>/dev/null; then sleep 100 >/dev/null 2>&1 & echo "Submitted batch job $!"; exit; fi
echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1"""
    ended = run_on_mock_slurm(folder, guarded, accepts_one)
    assert ended.returncode == 1 and ended.stderr.splitlines() == [
        "ilpiso: 1 runs: 0 stored, 1 to do",
        "ilpiso: Slurm refused a job: sbatch: error: QOSMaxSubmitJobPerUserLimit",
    ]
    assert len(set((folder / "cancelled").read_text().split())) == 1


@pytest.mark.slow
def test_a_campaign_runs_in_the_jobs_that_slurm_accepts(folder, guarded):
    runs_it = '''
sed '/dask_worker/s/.*/exec & --host 127.0.0.1 --dashboard-address 127.0.0.1:0/' "$1" > job$$
bash job$$ > log$$ 2>&1 & echo "Submitted batch job $!"'''
    assert run_on_mock_slurm(folder, guarded, runs_it).returncode == 0
    assert list(load_runs(folder / "out")["outcome"]) == ["sat"]
    jobs = set((folder / "cancelled").read_text().split())
    assert len(jobs) == 2
    eventually(lambda: all(is_gone(int(job)) for job in jobs))


@pytest.mark.slow
def test_a_campaign_does_not_wait_for_jobs_that_have_ended(folder, guarded):
    ended = run_on_mock_slurm(folder, guarded, "echo Submitted batch job 0", squeue="true")
    assert ended.returncode == 1 and "every Slurm job has ended" in ended.stderr.splitlines()[-1]


def test_an_address_without_a_port_is_refused():
    with pytest.raises(InputError, match="tcp://HOST:PORT"):
        next(run_at_scheduler([], "127.0.0.1"))

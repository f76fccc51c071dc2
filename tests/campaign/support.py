"""Small campaigns, a mock solver and ways to wait, for the tests of this folder."""

import json
import sys
import time
import tomllib
from functools import partial

import psutil

from ilpiso.campaign.config import parse_config
from ilpiso.campaign.execution.local import run_locally
from ilpiso.campaign.plan import make_plan
from ilpiso.campaign.runner import run_campaign
from ilpiso.store import load_runs

PATH, TRIANGLE, SQUARE = "3\n1 1\n2 0 2\n1 1\n", "3\n2 1 2\n2 0 2\n2 0 1\n", "4\n2 1 3\n2 0 2\n2 1 3\n2 0 2\n"
#: The 3 x 3 pairs of connected graphs on 2 or 3 vertices, less the 2 with a larger pattern.
SEVEN_PAIRS = '[[instances]]\ngenerator = "connected-pairs"\nparameters = { max_vertices = 3 }\n'
ONE_PAIR = '[[instances]]\npatterns = "path.lad"\ntargets = "square.lad"\n'
CP = '[[methods]]\nname = "cp"\n'
ILPISO = [sys.executable, "-m", "ilpiso"]


def write_graphs(folder):
    for name, text in {"path": PATH, "triangle": TRIANGLE, "square": SQUARE}.items():
        (folder / f"{name}.lad").write_text(text)


def plan_of(folder, text):
    return make_plan(parse_config(tomllib.loads(text)), folder)


def run(folder, text, processes=1, **options):
    """The runs that a config's text leaves in `folder`/out."""
    run_campaign(plan_of(folder, text), folder / "out", partial(run_locally, processes=processes), **options)
    return load_runs(folder / "out")


def stored_keys(folder):
    path = folder / "out" / "runs.jsonl"
    return [json.loads(line)["key"] for line in path.read_text().split("\n")[:-1]] if path.exists() else []


def program(folder, name, source, settings="", output=""):
    """The config of a mock solver, which gets the pattern's and the target's files as arguments."""
    (folder / f"{name}.py").write_text(f"import os, sys, time\n{source}\n")
    return f"""
[[methods]]
name = "{name}"
[methods.program]
command = [{json.dumps(sys.executable)}, "-SE", "{name}.py", "{{pattern}}", "{{target}}"]
{settings}
[methods.program.output]
sat = "^yes"
unsat = "^no"
{output}
"""


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True

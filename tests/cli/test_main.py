import json
import signal
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from ilpiso import write_graph
from ilpiso.cli import COMMANDS, main
from ilpiso.cli.output import print_json, print_table


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_an_example(command, capsys):
    assert main([command, "--help"]) == 0
    assert f"ilpiso {command}" in capsys.readouterr().out.partition("\n")[2]


def test_an_unknown_command_is_bad_input(capsys):
    assert main(["slove"]) == 2
    assert "slove" in capsys.readouterr().err


@pytest.fixture
def endless(tmp_path):
    """A process that has begun to list more mappings than it can finish."""
    write_graph(nx.complete_graph(30), tmp_path / "k30.lad")
    command = [sys.executable, "-m", "ilpiso", "solve", "k30.lad", "k30.lad", "--all"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A background job inherits a Ctrl-C that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline().startswith("mapping: ")
        yield process
        process.kill()


def test_a_closed_pipe_ends_quietly(endless):
    endless.stdout.close()
    assert (endless.wait(60), endless.stderr.read()) == (1, "")


def test_ctrl_c_ends_with_one_line(endless):
    endless.send_signal(signal.SIGINT)
    assert (endless.communicate(timeout=60)[1], endless.returncode) == ("ilpiso: interrupted\n", 1)


def test_json_is_strict(capsys):
    print_json({1: np.int64(2), "gap": float("inf"), "x": (Fraction(1, 3), np.array([0.5, np.nan]))})
    assert json.loads(capsys.readouterr().out) == {"1": 2, "gap": None, "x": ["1/3", [0.5, None]]}


def test_a_table_shows_markup_and_long_cells_as_they_are(capsys):
    print_table(["[b]name"], [["[/red]:smile:" + "x" * 500]])
    out = capsys.readouterr().out
    assert "[b]name" in out and "[/red]:smile:" + "x" * 500 in out

import json
import subprocess
import sys
from pathlib import Path

import pytest

from ilpiso.cli import main

OWN = """
from ilpiso.formulations import assemble, assignment, injectivity

def matching(instance):
    return assemble(instance, assignment, injectivity)
"""
FILES = ["p.csv", "t.csv"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("p.csv").write_text("a,[b]\n[b],c\n")
    Path("t.csv").write_text("x,y\ny,z\n")

    def run(command, *arguments, status=0, files=FILES):
        returned, printed = main([command, *files, *arguments]), capsys.readouterr()
        assert returned == status, printed
        return json.loads(printed.out) if "--json" in arguments and printed.out else printed.out + printed.err

    return run


def test_domains_side_by_side_and_drawn(run):
    lines = run("domains", "--filter", "lbk", "--filter", "none", "--plot", "d.png").splitlines()
    assert lines[0].split() == ["vertex", "lbk", "none"] and lines[3].split() == ["[b]", "y", "(all)"]
    assert Path("d.png").read_bytes().startswith(b"\x89PNG")


def test_domains_as_json(run):
    found = run("domains", "--filter", "ilf", "--filter", "fc", "--option", "shortcuts=false", "--json")[
        "filters"
    ]
    assert (
        found["ilf"]["domains"] == found["fc"]["domains"] == {"a": ["x", "z"], "[b]": ["y"], "c": ["x", "z"]}
    )
    assert found["fc"]["seconds"] > 0 and not found["fc"]["certified"]


@pytest.mark.parametrize(
    ("flags", "word", "status"),
    [(["--time-limit", "0"], "timeout", 0), (["--option", "size_limit=5"], "refused", 2)],
)
def test_a_filter_that_does_not_finish_has_no_domains(run, flags, word, status):
    filters = ["--filter", "lbk", "--filter", "none", "--option", "shortcuts=false"]
    found = run("domains", *filters, *flags, "--json", status=status)["filters"]
    assert (found["lbk"]["status"], found["lbk"]["domains"], found["none"]["size"]) == (word, None, 9)


def test_undecided_pairs_are_marked(run):
    assert "x? y? z?" in run("domains", "--filter", "fc", "--certify", "--time-limit", "0")


def test_an_option_that_no_filter_takes(run):
    assert "shortcuts" in run(
        "domains", "--filter", "l0", "--filter", "fc", "--option", "shortcut=0", status=2
    )


def test_certify_then_verify_with_no_solver(run):
    run("domains", "--filter", "fcmult", "--filter", "ilf", "--certify", "-o", "proof.json")
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['highspy', 'pyscipopt', 'pulp', 'scipy.optimize']))\n"
        "from ilpiso.cli import main; sys.exit(main(sys.argv[1:]))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "verify", *FILES, "proof.json"], capture_output=True, text=True
    )
    assert done.returncode == 0 and "fcmult keeps exactly 5 of 9 pairs" in done.stdout, done.stderr

    document = json.loads(Path("proof.json").read_text())
    document["filters"]["fcmult"]["domains"]["[b]"].append("x")
    Path("proof.json").write_text(json.dumps(document))
    checks = run("verify", "proof.json", "--json", status=1)["checks"]
    assert (checks["fcmult"]["valid"], checks["ilf"]["valid"]) == (False, True)


def test_a_researchers_formulation_is_certified(run, tmp_path):
    Path("own.py").write_text(OWN)
    run("domains", "--filter", "own.py:matching", "--certify", "-o", "proof.json")
    assert "--formulation" in run("verify", "proof.json", status=2)
    assert "9 of 9" in run("verify", "proof.json", "--formulation", f"{tmp_path / 'own.py'}:matching")


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        ('{"a": "x", "[b]": "y", "c": "z"}', 0, "is a subgraph isomorphism"),
        ('{"status": "sat", "mapping": {"a": "y", "[b]": "x", "c": "z"}}', 1, "has no image"),
        ('{"a": "x", "[b]": "y", "c": "w"}', 1, "not a vertex of the target"),
        ('{"status": "unknown", "mapping": null}', 2, "neither a certificate nor a mapping"),
        ('{"filters": {"fc": {"domains": {}}}}', 2, "--certify"),
        ('{"a": "y", "a": "x"}', 2, "same key twice"),
        ("{", 2, "line 1"),
    ],
)
def test_verify_mappings_and_bad_files(run, content, status, words):
    Path("file.json").write_text(content)
    assert words in run("verify", "file.json", status=status)


def test_explain(run):
    assert "[b] has 2 neighbours, and x has 1" in run("explain", "[b]", "x")
    assert run("explain", "[b]", "x", "--filter", "fc", "--json")["rows"]
    assert "pattern vertex 'b'" in run("explain", "b", "x", status=2)


def test_inclusion(run):
    assert "fcmult lies inside lbkc" in run("inclusion", "fcmult", "lbkc")
    Path("t.csv").write_text("w,x\nx,y\ny,z\n")
    found = run("inclusion", "lbk", "fc", "--json")
    assert not found["holds"] and found["point"] and "<=" in found["row"]


@pytest.mark.parametrize(
    ("command", "saved"),
    [("separate l0 none", "certificates.json"), ("check own.py:matching --quick", "plain/pattern.graphml")],
)
def test_a_closed_pipe_does_not_cost_a_find(run, monkeypatch, command, saved):
    def closed(text):
        raise BrokenPipeError

    Path("own.py").write_text(OWN)
    monkeypatch.setattr(f"ilpiso.cli.{command.split()[0]}.print_line", closed)
    monkeypatch.setattr("ilpiso.report.draw_instance", lambda *_, **__: None)
    main([*command.split(), "--out", "found"])
    assert Path("found", saved).exists()


def test_separate_saves_what_verify_accepts(run):
    found = run("separate", "lbk2", "lbk+", "--json", files=[])
    folder = Path(found["folder"])
    assert found["smallest"] and (folder / "instance.png").exists()
    files = [str(folder / name) for name in ("pattern.lad", "target.lad", "certificates.json")]
    assert run("verify", files=files).count(": valid") == 2
    assert "Found no instance" in run(
        "separate", "l0", "ilf", "--max-vertices", "3", "--samples", "2", files=[]
    )

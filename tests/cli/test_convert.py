import pytest

from ilpiso.cli import main


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "arcs.csv").write_text("a>b\nb>c\n")


def test_a_conversion_notes_what_changes(capsys):
    assert main(["convert", "arcs.csv", "-", "--to", "lad"]) == 0
    out, err = capsys.readouterr()
    assert out == "3\n1 1\n1 2\n0\n"
    assert "no vertex names" in err and "--directed" in err


def test_a_loss_needs_consent(capsys, tmp_path):
    assert main(["convert", "arcs.csv", "out.g6"]) == 2
    assert "direction" in capsys.readouterr().err and not (tmp_path / "out.g6").exists()
    assert main(["convert", "arcs.csv", "out.g6", "--lossy"]) == 0
    assert (tmp_path / "out.g6").read_text() == "Bg\n"


def test_many_graphs_need_a_format_that_holds_many(capsys, tmp_path):
    (tmp_path / "many").write_text("Bg\nBw\n")
    assert main(["convert", "many", "out.lad"]) == 2
    assert "several" in capsys.readouterr().err
    assert main(["convert", "many", "out.s6"]) == main(["convert", "out.s6", "out.g6"]) == 0
    assert (tmp_path / "out.g6").read_text() == "Bg\nBw\n"


@pytest.mark.parametrize("output", ["absent/out.gml", "arcs.csv/out.gml", "folder.gml", "out.unknown"])
def test_an_output_that_cannot_be_written_is_bad_input(output, capsys, tmp_path):
    (tmp_path / "folder.gml").mkdir()
    assert main(["convert", "arcs.csv", output]) == 2
    assert capsys.readouterr().err.startswith(f"ilpiso: {output}: ")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["arcs.csv", "folder.gml"]

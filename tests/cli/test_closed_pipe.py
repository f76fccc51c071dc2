import os
import subprocess
import sys


def test_domains_saves_its_file_when_the_reader_has_gone(tmp_path):
    (tmp_path / "g.csv").write_text("a,b\nb,c\n")
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-u", "-m", "ilpiso", "domains", "g.csv", "g.csv", "-o", "kept.json"]
    with os.fdopen(writer, "w") as closed:
        assert subprocess.run(command, cwd=tmp_path, stdout=closed).returncode == 1
    assert '"ilf"' in (tmp_path / "kept.json").read_text()

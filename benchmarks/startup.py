"""Time `ilpiso solve` on a small pair against `python -c "import numpy"`, in alternating runs."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FILES = {
    "lad": ("3\n1 1\n2 0 2\n1 1\n", "4\n2 1 3\n2 0 2\n2 1 3\n2 0 2\n"),
    "csv": ("a,b\nb,c\n", "w,x\nx,y\ny,z\nz,w\n"),
}


def seconds(command: list[str]) -> float:
    """An installed package has its bytecode, so Python may keep it here too."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=21)
    repeats = parser.parse_args().repeats

    with tempfile.TemporaryDirectory() as folder:
        commands = {"import numpy": [sys.executable, "-c", "import numpy"]}
        for suffix, texts in FILES.items():
            paths = [Path(folder, f"{role}.{suffix}") for role in ("pattern", "target")]
            for path, text in zip(paths, texts, strict=True):
                path.write_text(text)
            commands[f"solve, {suffix}"] = [
                str(Path(sys.executable).with_name("ilpiso")),
                "solve",
                *map(str, paths),
            ]
        rounds = [{name: seconds(command) for name, command in commands.items()} for _ in range(repeats)]

    medians = {name: statistics.median(times[name] for times in rounds) for name in commands}
    for name, median in medians.items():
        print(f"{name:14}{1000 * median:6.0f} ms {median / medians['import numpy']:6.2f} times")


if __name__ == "__main__":
    main()

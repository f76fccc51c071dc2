"""Time `ilpiso.read_graph` against `networkx.read_edgelist` on the same random graph, at several sizes.

Each load runs in a new process, which reports its CPU time and the growth of its peak memory.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import ilpiso

#: The file's name -> how it writes an edge.
EDGE_LISTS = {
    "numbers.txt": "{} {}\n",
    "numbers.csv": "{},{}\n",
    "short-names.txt": "v{} v{}\n",
    "long-names.csv": "protein_ENSP{:011},protein_ENSP{:011}\n",
    "quoted.csv": '"v{}","v{}"\n',
}
LAD = "graph.lad"
MEAN_DEGREE = 10
LOAD = """
import sys, time, psutil, {module}
def peak():
    if sys.platform == "linux":  # There, getrusage would count the parent's peak too.
        return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    return __import__("resource").getrusage(0).ru_maxrss
before, start = psutil.Process().memory_info().rss, time.process_time()
graph = {call}
print(time.process_time() - start, (peak() - before) / 2**20)
"""


def write(path: Path, edges: int) -> None:
    order = 2 * edges // MEAN_DEGREE
    tails, heads = np.random.default_rng(0).integers(order, size=(2, edges))
    if path.name == LAD:
        ilpiso.write_graph(ilpiso.Graph.from_edges(range(order), tails, heads), path)
    else:
        with path.open("w") as stream:
            stream.writelines(map(EDGE_LISTS[path.name].format, tails.tolist(), heads.tolist()))


def measure(module: str, call: str, path: Path, repeats: int) -> tuple[float, float]:
    """The least seconds of some runs, and that run's MiB."""
    command = [sys.executable, "-c", LOAD.format(module=module, call=call), str(path)]
    runs = (subprocess.check_output(command, text=True).split() for _ in range(repeats))
    return min((float(seconds), float(memory)) for seconds, memory in runs)


def peer_seconds(path: Path, edges: int, repeats: int) -> float:
    """NetworkX reads no LAD, so it gets that graph as an edge list."""
    if path.name == LAD:
        path = path.with_name("numbers.txt")
        write(path, edges)
    delimiter = "," if path.suffix == ".csv" else None
    return measure("networkx", f"networkx.read_edgelist(sys.argv[1], {delimiter=})", path, repeats)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[1_000_000])
    parser.add_argument("--files", nargs="+", choices=[LAD, *EDGE_LISTS], default=[LAD, *EDGE_LISTS])
    parser.add_argument("--peer-limit", type=int, default=1_000_000, help="the most edges to give NetworkX")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()

    print("| File | Edges | Seconds | Seconds a million | MiB a million | Share of NetworkX's time |")
    print("|---|--:|--:|--:|--:|--:|")
    for name in arguments.files:
        for edges in arguments.edges:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, name)
                write(path, edges)
                seconds, memory = measure("ilpiso", "ilpiso.read_graph(sys.argv[1])", path, arguments.repeats)
                compared = edges <= arguments.peer_limit
                share = f"{seconds / peer_seconds(path, edges, arguments.repeats):.2f}" if compared else ""
            rates = f"{seconds / edges * 1e6:.2f} | {memory / edges * 1e6:.0f}"
            print(f"| {name} | {edges:,} | {seconds:.2f} | {rates} | {share} |", flush=True)


if __name__ == "__main__":
    main()

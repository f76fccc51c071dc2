"""Time D_F against its baselines, in CPU seconds, and measure what LBK2 gains on LBK+.

python benchmarks/lp_domains.py per-pair         # against one warm-started LP for each pair
python benchmarks/lp_domains.py shortcuts        # against one cone LP on the whole model
python benchmarks/lp_domains.py algorithms       # simplex against interior point
python benchmarks/lp_domains.py scalefree DATA   # DATA holds solnon/scalefree
python benchmarks/lp_domains.py sample DATA      # the share of 57 pairs of DATA/sample.tsv done in time
python benchmarks/lp_domains.py certify          # certificates with and without the shortcuts
python benchmarks/lp_domains.py stronger         # LBK2 against LBK+ and the exact domains
"""

import argparse
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import ilpiso
import ilpiso.strength
from ilpiso import Domains, Instance
from ilpiso.cli.output import print_table
from ilpiso.formulations import lbk_plus
from ilpiso.generators import generate
from ilpiso.ilp.solvers import open_lp


def timed(instance: Instance, name: str, **options: Any) -> tuple[Domains, float]:
    start = time.process_time()
    return ilpiso.domains(instance, name, **options), time.process_time() - start


def random_instances(p: int, t: int, pattern_density: float, target_density: float) -> Iterator[Instance]:
    for seed in count():
        pattern = nx.gnp_random_graph(p, pattern_density, seed=2 * seed)
        if nx.is_connected(pattern):
            yield Instance(pattern, nx.gnp_random_graph(t, target_density, seed=2 * seed + 1))


def lp_for_each_pair(instance: Instance, domains: Domains, budget: float) -> tuple[float, int]:
    """The time of all the LPs, extrapolated from those that fit in `budget`, and the number solved.

    Only the objective changes, so the primal simplex method goes on from the last basis. Pairs come in
    row order, from a random one on. The first solve, which has no basis yet, is counted once.
    """
    start = time.process_time()
    model = lbk_plus(instance)
    lp, pairs, ends = open_lp(model.program(), algorithm="primal"), len(model.x), []
    for column in np.roll(np.arange(pairs), random.Random(0).randrange(pairs)):
        lp.set_cost(np.where(np.arange(model.column_count) == column, -1, 0))
        if (lp.solve().bound < -1e-7) != domains.matrix[tuple(model.x.keys.numbers[column])]:
            sys.exit(f"the LP of {model.column_name(column)} disagrees with the cone LP")
        ends.append(time.process_time() - start)
        if len(ends) > 2 and ends[-1] - ends[0] > budget:
            break
    return ends[0] + (ends[-1] - ends[0]) / (len(ends) - 1) * (pairs - 1), len(ends)


def per_pair(arguments: argparse.Namespace) -> None:
    """Empty relaxations are left out: there the baseline ends with its first LP."""
    rows = []
    for p, t, density in (8, 20, 0.3), (8, 20, 0.4), (10, 30, 0.3):
        solved = ((one, *timed(one, "lbk+")) for one in random_instances(p, t, 0.5, density))
        for instance, domains, seconds in islice((run for run in solved if run[1].size), arguments.count):
            whole = timed(instance, "lbk+", shortcuts=False)[1]
            baseline, sample = lp_for_each_pair(instance, domains, arguments.seconds)
            times = [f"{baseline:.1f}", f"{sample} of {p * t}", f"{whole:.3f}", f"{seconds:.4f}"]
            rows.append([f"{p} x {t}, {density}", *times, round(baseline / whole), round(baseline / seconds)])
    header = [
        "size, density",
        "per pair",
        "extrapolated from",
        "cone LP",
        "default",
        "ratio, cone",
        "ratio, default",
    ]
    print_table(header, rows)


def shortcuts(arguments: argparse.Namespace) -> None:
    """Only instances on which ILF removes at least half of the pairs, but not all."""
    rows = []
    for p, t, densities in (8, 20, (0.5, 0.18)), (10, 30, (0.4, 0.12)), (16, 40, (0.2, 0.08)):
        halved = (i for i in random_instances(p, t, *densities) if 0 < 2 * ilpiso.domains(i).size <= p * t)
        runs = []
        for instance in islice(halved, 5 * arguments.count):
            (quick, seconds), (slow, whole) = (
                timed(instance, "lbk+"),
                timed(instance, "lbk+", shortcuts=False),
            )
            if quick != slow:
                sys.exit("the shortcuts changed the domains")
            runs.append((whole, seconds, seconds / whole))
        figures = [*map(statistics.median, zip(*runs, strict=True)), max(run[2] for run in runs)]
        rows.append([f"{p} x {t}", len(runs), *(f"{figure:.3f}" for figure in figures)])
    print_table(["size", "instances", "whole model", "default", "median share", "worst share"], rows)


def algorithms(arguments: argparse.Namespace) -> None:
    rows = []
    for p, t in (5, 8), (8, 20), (10, 30):
        instances = list(islice(random_instances(p, t, 0.5, 0.3), arguments.count))
        for name in ("fc", "lbk+"):
            totals = [
                sum(timed(instance, name, shortcuts=False, algorithm=algorithm)[1] for instance in instances)
                for algorithm in ("simplex", "ipm", "auto")
            ]
            rows.append([f"{p} x {t}", name, *(f"{total / len(instances):.3f}" for total in totals)])
    print_table(["size", "formulation", "simplex", "ipm", "auto"], rows)


def scalefree(arguments: argparse.Namespace) -> None:
    rows = []
    for folder in sorted((arguments.data / "solnon" / "scalefree").iterdir()):
        instance = ilpiso.read_instance(folder / "pattern", folder / "target", format="lad")
        if instance.shape == (180, 200):
            domains, seconds = timed(instance, "lbk+")
            rows.append([folder.name, ilpiso.domains(instance).size, domains.size, f"{seconds:.3f}"])
    print_table(["pair", "ILF keeps", "LBK+ keeps", "seconds"], rows)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10)
    print(f"peak memory: {peak:.0f} MiB")


def sample(arguments: argparse.Namespace) -> None:
    """A campaign on every twelfth pair, so that the limits of 10 s and 4 GB are enforced."""
    data = arguments.data.resolve()
    root = json.dumps(str(data / "solnon"))
    header, *pairs = (data / "sample.tsv").read_text().splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.out or Path(scratch)
        folder.mkdir(exist_ok=True)
        (folder / "pairs.tsv").write_text("\n".join([header, *pairs[arguments.first :: 12], ""]))
        (folder / "sample.toml").write_text(
            f"limits = {{ time = {arguments.limit}, memory = 4096 }}\n"
            f'instances = [{{ list = "pairs.tsv", root = {root}, format = "lad" }}]\n'
            f"filters = [{{ name = {json.dumps(arguments.filters)} }}]\n"
        )
        command = ["run", folder / "sample.toml", "--jobs", "1", "--out", folder / "runs"]
        subprocess.run([sys.executable, "-m", "ilpiso", *map(str, command)], check=True)
        runs = ilpiso.load_runs(folder / "runs")
    done = runs["kept"].notna().groupby([runs["family"], runs["method"]]).sum().unstack()
    done.insert(0, "pairs", runs.groupby("family")["instance"].nunique())
    done.loc["all"] = done.sum()
    print_table(["family", *done.columns], [list(row) for row in done.itertuples()])


def certify(arguments: argparse.Namespace) -> None:
    """The last four are chosen because scaling does not settle them."""
    rows, drawn = [], [(seed, 120, 10 * (seed + 1)) for seed in range(2 * arguments.count)]
    for seed, edges, dropped in [*drawn, (2, 120, 25), (3, 80, 10), (2, 80, 20), (5, 120, 20)]:
        target = nx.gnm_random_graph(40, edges, seed)
        pattern = nx.Graph(target.subgraph(range(36)))
        pattern.remove_edges_from(random.Random(seed).sample(list(pattern.edges), dropped))
        instance, figures = Instance(pattern, target), []
        for quick in True, False:
            start = time.process_time()
            found = ilpiso.strength.certify(instance, "lbk+", shortcuts=quick, time_limit=arguments.seconds)
            figures += ["undecided" if found.undecided else f"{time.process_time() - start:.2f}"]
        rows.append([f"{pattern.number_of_edges()} edges into {edges}", *figures])
    print_table(["36 x 40, LBK+", "default", "no shortcuts"], rows)


def stronger(arguments: argparse.Namespace) -> None:
    """The gap is the pairs that LBK+ keeps and no mapping uses. Both run on their whole models."""
    connected = [found.instance for found in generate("connected-pairs", {"max_vertices": 6})]
    families = {
        "connected, up to 6": random.Random(0).sample(connected, 500 * arguments.count),
        "7 x 14": list(islice(random_instances(7, 14, 0.45, 0.3), 30 * arguments.count)),
        "10 x 20": list(islice(random_instances(10, 20, 0.4, 0.3), 10 * arguments.count)),
    }
    rows = []
    for family, instances in families.items():
        exact = sum(ilpiso.domains(instance, "exact").size for instance in instances)
        runs = [[timed(one, name, shortcuts=False) for one in instances] for name in ("lbk+", "lbk2")]
        weak, strong = (sum(domains.size for domains, _ in run) for run in runs)
        cheap, dear = (sum(seconds for _, seconds in run) for run in runs)
        closed = f"{(weak - strong) / (weak - exact):.0%}" if weak > exact else "no gap"
        rows.append([family, len(instances), weak, strong, exact, closed, f"{dear / cheap:.1f}"])
    print_table(
        ["family", "instances", "LBK+ keeps", "LBK2", "exact", "gap closed", "time, LBK2 / LBK+"], rows
    )


def main() -> None:
    parts = {
        part.__name__.replace("_", "-"): part
        for part in (per_pair, shortcuts, algorithms, scalefree, sample, certify, stronger)
    }
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("data", nargs="?", type=Path, help="the folder of the benchmark data")
    parser.add_argument("--count", type=int, default=2, help="scales the number of instances")
    parser.add_argument("--seconds", type=float, default=15, help="for each instance in per-pair and certify")
    parser.add_argument("--filters", nargs="+", default=["fc", "lbk+"], help="for sample")
    parser.add_argument("--limit", type=float, default=10, help="the seconds for each run of sample")
    parser.add_argument("--first", type=int, default=0, help="where sample starts, from 0 to 11")
    parser.add_argument("--out", type=Path, help="a folder in which sample keeps its runs")
    arguments = parser.parse_args()
    if arguments.part in ("scalefree", "sample") and arguments.data is None:
        parser.error(f"{arguments.part} needs the folder of the benchmark data")
    for warm in ({}, {"shortcuts": False}):  # Imports are not timed.
        ilpiso.domains(Instance(nx.path_graph(2), nx.path_graph(3)), "lbk+", **warm)
    parts[arguments.part](arguments)


if __name__ == "__main__":
    main()

"""Time `ilpiso.isomorphism` against bliss and NetworkX's VF2++ on regular graphs, and check the answers.

Each program gets the graphs in its own type, and only the call is timed, in CPU seconds. VF2++ is
stopped at the limit, which makes its ratio a lower bound.

    python benchmarks/isomorphism.py --arg folder/iso_r01_s80
"""

import argparse
import random
import signal
import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

import igraph
import networkx as nx

import ilpiso
from ilpiso.graphs.adapters import as_graph

Pair = tuple[nx.Graph, nx.Graph]
REPEATS = 3


def shuffled(graph: nx.Graph, seed: int) -> nx.Graph:
    names = dict(zip(graph, random.Random(seed).sample(range(len(graph)), len(graph)), strict=True))
    copy = nx.empty_graph(len(graph))
    copy.add_edges_from(sorted(sorted((names[a], names[b])) for a, b in graph.edges))
    return copy


def families(order: int, count: int) -> Iterator[tuple[str, list[Pair]]]:
    for degree in (3, 10, 50):
        graphs = [nx.random_regular_graph(degree, order, seed) for seed in range(count + 1)]
        yield f"random {degree}-regular, copies", [(graphs[i], shuffled(graphs[i], i)) for i in range(count)]
        yield f"random {degree}-regular, unrelated", [(graphs[i], graphs[i + 1]) for i in range(count)]
    symmetric = {"torus": nx.grid_2d_graph(10, order // 10, periodic=True), "cycle": nx.cycle_graph(order)}
    for name, graph in symmetric.items():
        yield f"{name}, copies", [(shuffled(graph, i), shuffled(graph, count + i)) for i in range(count)]


def timed(decide: Callable[[Any, Any], bool], pair: Pair, convert: Callable[..., Any]) -> tuple[float, bool]:
    """The graphs are converted anew each time, so that nothing cached on them helps."""
    graphs = [convert(graph) for graph in pair]
    start = time.process_time()
    answer = decide(*graphs)
    return time.process_time() - start, answer


def time_vf2pp(pair: Pair, limit: float) -> tuple[float, bool | None]:
    def stop(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, limit)
    try:
        return timed(nx.vf2pp_is_isomorphic, pair, lambda graph: graph)
    except TimeoutError:
        return limit, None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def ours(first: ilpiso.Graph, second: ilpiso.Graph) -> bool:
    return ilpiso.isomorphism(first, second).status == "sat"


def compare(name: str, pairs: list[Pair], limit: float) -> None:
    rows, stopped = [], 0
    for pair in pairs:
        own, answer = min(timed(ours, pair, as_graph) for _ in range(REPEATS))
        bliss, by_bliss = min(
            timed(igraph.Graph.isomorphic_bliss, pair, igraph.Graph.from_networkx) for _ in range(REPEATS)
        )
        vf2pp, by_vf2pp = time_vf2pp(pair, limit)
        if by_bliss != answer or by_vf2pp not in (answer, None):
            raise SystemExit(f"{name}: ilpiso says {answer}, bliss {by_bliss} and VF2++ {by_vf2pp}")
        stopped += by_vf2pp is None
        rows.append((own, bliss / own, vf2pp / own))
    own, to_bliss, to_vf2pp = map(statistics.geometric_mean, zip(*rows, strict=True))
    cells = f"{1000 * own:.2f} | {to_bliss:.2g} | {'> ' if stopped else ''}{to_vf2pp:,.0f} | {stopped}"
    print(f"| {name} | {cells} of {len(pairs)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--vertices", type=int, default=1000)
    parser.add_argument("--pairs", type=int, default=5, help="pairs a family")
    parser.add_argument("--limit", type=float, default=3, help="CPU seconds that VF2++ gets for a pair")
    parser.add_argument(
        "--arg", metavar="STEM", help="also compare STEM.A99 and STEM.B99 of the ARG database"
    )
    options = parser.parse_args()

    print("| Pairs | ilpiso, ms | bliss / ilpiso | VF2++ / ilpiso | VF2++ stopped |\n|---|---|---|---|---|")
    for name, pairs in families(options.vertices, options.pairs):
        compare(name, pairs, options.limit)
    if options.arg:
        first, second = (ilpiso.read_graph(f"{options.arg}.{side}99", "arg").to_networkx() for side in "AB")
        compare("ARG pair", [(first, second)], options.limit)


if __name__ == "__main__":
    main()

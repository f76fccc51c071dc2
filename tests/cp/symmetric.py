"""Highly symmetric graphs and cases."""

import itertools
import random

import networkx as nx

from tests.oracle import Case


def _torus(steps):
    cells = itertools.product(range(4), repeat=2)
    return nx.Graph((4 * x + y, 4 * ((x + a) % 4) + (y + b) % 4) for x, y in cells for a, b in steps)


#: The two strongly regular graphs with the parameters (16, 6, 2, 2).
SHRIKHANDE = _torus([(0, 1), (1, 0), (1, 1)])
ROOK = _torus([(0, 1), (0, 2), (1, 0), (2, 0)])

PATTERNS = [
    nx.empty_graph(3),
    nx.path_graph(4),
    nx.path_graph(5),
    nx.star_graph(3),
    nx.complete_graph(3),
    nx.complete_graph(4),
    nx.cycle_graph(4),
    nx.cycle_graph(5),
    nx.complete_bipartite_graph(2, 3),
    nx.Graph([(0, 1), (2, 3)]),
    nx.diamond_graph(),
    nx.bull_graph(),
]
TARGETS = [
    nx.complete_graph(6),
    nx.cycle_graph(7),
    nx.wheel_graph(7),
    nx.star_graph(6),
    nx.complete_bipartite_graph(3, 4),
    nx.octahedral_graph(),
    nx.cubical_graph(),
    nx.petersen_graph(),
    nx.windmill_graph(3, 3),
    nx.disjoint_union(nx.complete_graph(4), nx.cycle_graph(4)),
    nx.balanced_tree(2, 2),
    nx.lollipop_graph(5, 2),
]


def symmetric_case(seed):
    """Two symmetric graphs, renumbered, with a few directions, labels, loops or pins to thin their groups."""
    rng = random.Random(seed)
    directed, labelled, loops, pins = (rng.random() < 0.25 for _ in range(4))

    def varied(model):
        graph = nx.DiGraph() if directed else nx.Graph()
        graph.add_nodes_from(rng.sample(list(model), len(model)))
        graph.add_edges_from(model.to_directed().edges)
        vertex, edges = rng.choice(list(graph)), list(graph.edges)
        if directed:
            graph.remove_edges_from([(vertex, other) for other in model[vertex]])
        if loops and rng.random() < 0.7:
            graph.add_edge(vertex, vertex)
        if labelled:
            parts = [graph.nodes[v] for v in graph] + [graph.edges[e] for e in edges if e in graph.edges]
            for part in rng.sample(parts, rng.choice([1, len(parts) - 1])):
                part["label"] = "x"
        return graph

    pattern, target = varied(rng.choice(PATTERNS)), varied(rng.choice(TARGETS))
    allowed = rng.sample(list(target), rng.randint(2, len(target)))
    domains = dict.fromkeys(rng.sample(list(pattern), 2 * pins), allowed)
    return Case(pattern, target, rng.random() < 0.25, domains)

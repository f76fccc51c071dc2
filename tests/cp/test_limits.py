"""Limits, interruption and sizes. The waits are generous: they catch a hang, and measure nothing."""

import gc
import signal
import subprocess
import sys
import threading
import weakref
from itertools import islice

import networkx as nx
import numpy as np
import pytest

from ilpiso import Graph, Instance, TimeLimitError, cp
from ilpiso.cp import bridge

HARD = "Instance(nx.gnp_random_graph(40, 0.5, 1), nx.gnp_random_graph(200, 0.55, 1))"


def hard_instance():
    return Instance(nx.gnp_random_graph(40, 0.5, 1), nx.gnp_random_graph(200, 0.55, 1))


@pytest.mark.parametrize("options", [{}, {"method": "ilf"}, {"threads": 2}])
def test_a_limit_reads_as_unknown(options):
    for call in (cp.solve, cp.count):
        result = call(hard_instance(), time_limit=0.05, **options)
        assert (result.status, result.mapping, result.count) == ("unknown", None, None)
    with pytest.raises(TimeLimitError):
        next(cp.mappings(hard_instance(), time_limit=0.05, **options))


def test_an_unfinished_count_is_no_count():
    result = cp.count(Instance(nx.cycle_graph(20), nx.gnp_random_graph(60, 0.5, 1)), time_limit=0.5)
    assert (result.status, result.count) == ("sat", None)


def test_exact_domains_are_never_partial():
    with pytest.raises(TimeLimitError):
        cp.exact_domains(hard_instance(), time_limit=0.05)


@pytest.mark.parametrize("method", ["cp", "ilf"])
def test_listing_is_lazy(method):
    endless = cp.mappings(Instance(nx.cycle_graph(20), nx.complete_graph(60)), method)
    assert len({tuple(mapping.values()) for mapping in islice(endless, 500)}) == 500


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_ends_the_search(threads):
    program = f"""
import networkx as nx, threading
from ilpiso import Instance, cp
instance = {HARD}
threading.Timer(0.2, print, ["searching"], {{"flush": True}}).start()
cp.solve(instance, threads={threads})
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", program],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as child:
        try:
            assert child.stdout.readline() == "searching\n"  # Printed only if the search released the GIL.
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


@pytest.mark.parametrize("method", ["cp", "ilf"])
def test_a_pattern_of_10000_vertices_needs_no_deep_stack(method):
    path = Graph.from_edges(range(10_000), np.arange(9_999), np.arange(1, 10_000))
    instance, results = Instance(path, path, domains={0: [0]}), []
    previous = threading.stack_size(256 * 1024)
    try:
        worker = threading.Thread(target=lambda: results.append(cp.count(instance, method)))
        worker.start()
        worker.join()
    finally:
        threading.stack_size(previous)
    assert results[0].count == 1


def test_a_target_is_prepared_once_and_forgotten_with_its_graph():
    target = Instance(nx.Graph(), nx.petersen_graph()).target
    cp.solve(Instance(nx.path_graph(3), target))
    prepared = bridge._prepared[target]
    cp.solve(Instance(nx.cycle_graph(5), target))
    assert bridge._prepared[target] is prepared
    alive = weakref.ref(target)
    del target
    gc.collect()
    assert alive() is None


def test_cycles_in_a_large_sparse_target():
    side = 400
    grid = np.arange(side * side).reshape(side, side)
    tails, heads = np.append(grid[:, :-1], grid[:-1]), np.append(grid[:, 1:], grid[1:])
    target = Graph.from_edges(range(grid.size), tails, heads)
    assert cp.count(Instance(nx.cycle_graph(4), target)).count == 8 * (side - 1) ** 2
    assert cp.solve(Instance(nx.cycle_graph(5), target)).status == "unsat"
    assert cp.solve(Instance(nx.cycle_graph(10), target, induced=True)).status == "sat"

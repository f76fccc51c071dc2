import random
from itertools import product

import networkx as nx
import numpy as np
import pytest

from ilpiso import InputError, Instance, cp
from ilpiso.cp import _native
from ilpiso.cp.batches import BatchVerifier
from ilpiso.cp.bridge import native_instance
from ilpiso.support.errors import WrongAnswerError
from tests.oracle import random_case

PATHS = Instance(nx.path_graph(4), nx.complete_graph(9))


@pytest.mark.parametrize("options", [{}, {"symmetry": "pattern"}, {"method": "ilf"}])
@pytest.mark.parametrize("limit", [0, 1, 700, 3024, 10**30, None])
def test_a_limit_ends_the_list(limit, options):
    wanted = 3024 if limit is None else min(limit, 3024)
    batches = list(cp.mapping_batches(PATHS, limit=limit, batch_size=500, **options))
    assert all(batch.dtype == np.int32 and 1 <= len(batch) <= 500 for batch in batches)
    rows = [tuple(row) for batch in batches for row in batch.tolist()]
    assert len(rows) == len(set(rows)) == wanted
    assert len({tuple(mapping.values()) for mapping in cp.mappings(PATHS, limit=limit, **options)}) == wanted


@pytest.mark.parametrize("options", [{"limit": -1}, {"limit": 1.5}, {"batch_size": 0}])
def test_bad_sizes_are_refused_at_once(options):
    with pytest.raises(InputError, match=next(iter(options))):
        cp.mapping_batches(PATHS, **options)


def test_a_narrow_integer_serves_as_a_batch_size():
    assert sum(map(len, cp.mapping_batches(PATHS, batch_size=np.int16(20_000)))) == 3024


def test_changing_a_mapping_changes_no_other():
    sizes = set()
    for mapping in cp.mappings(PATHS):
        sizes.add(len(mapping))
        mapping.clear()
    assert sizes == {4}


@pytest.mark.parametrize("seed", [2, 3])
def test_a_list_that_restarts_has_each_mapping_once(seed):
    """Three copies are planted in a target that is hard to search, so long stretches have no mapping."""
    pattern, target = nx.gnm_random_graph(12, 42, seed), nx.gnm_random_graph(34, 160, seed)
    for copy in range(3):
        images = random.Random(copy).sample(range(34), 12)
        target.add_edges_from((images[u], images[w]) for u, w in pattern.edges)
    instance = Instance(pattern, target)
    search = _native.Search(native_instance(instance), _native.SearchOptions(), 600)
    rows = search.next_mappings(1).tolist()
    restarts_of_deciding = search.statistics["restarts"]
    while len(batch := search.next_mappings(1000)):
        rows += batch.tolist()
    assert search.statistics["restarts"] > restarts_of_deciding
    BatchVerifier(instance).verify(np.array(rows, dtype=np.int32))
    assert len(rows) == len(set(map(tuple, rows))) == cp.count(instance, "c2-fc").count >= 3


@pytest.mark.parametrize("seed", range(60))
def test_the_verifier_accepts_exactly_the_mappings(seed):
    """Each row follows a right one, since only what differs from the last row is checked again."""
    case, rng = random_case(seed, 3, 5), random.Random(seed)
    instance = case.instance()
    names, index = instance.pattern.names, instance.target.index
    right = [tuple(index[mapping[name]] for name in names) for mapping in case.mappings()]
    verifier = BatchVerifier(instance)
    for row in product(range(-1, len(index) + 1), repeat=len(names)):
        before = [other for other in rng.sample(right, min(len(right), 1)) if other != row]
        batch = np.array([*before, row], dtype=np.int32).reshape(len(before) + 1, len(names))
        if row in right:
            verifier.verify(batch)
            verifier = BatchVerifier(instance)
        else:
            with pytest.raises(WrongAnswerError):
                verifier.verify(batch)


def test_a_wrong_row_from_the_search_never_gets_out(monkeypatch):
    monkeypatch.setattr(_native.Search, "next_mappings", lambda *_: np.array([[0, 1, 2, 0]], dtype=np.int32))
    for call in (cp.mappings, cp.mapping_batches):
        with pytest.raises(WrongAnswerError, match="same image"):
            next(call(PATHS))

from itertools import product

import pytest

from ilpiso import SolverError
from ilpiso.graphs.verify import mapping_fault, verified_mapping
from tests.oracle import CORNER_CASES, parse_case, random_case


@pytest.mark.parametrize("name", CORNER_CASES)
def test_brute_force_gives_the_known_counts(name):
    case, count = CORNER_CASES[name]
    assert len(case.mappings()) == count


@pytest.mark.parametrize("seed", range(60))
def test_the_verifier_accepts_exactly_the_mappings(seed):
    case = random_case(seed, 3, 5)
    instance = case.instance()
    every = [
        dict(zip(case.pattern, images, strict=True))
        for images in product(case.target, repeat=len(case.pattern))
    ]
    assert [mapping for mapping in every if mapping_fault(instance, mapping) is None] == case.mappings()


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ({"a": "1"}, "'b' has no image"),
        ({"a": "1", "b": "1"}, "same image"),
        ({"a": "1", "b": "3"}, "edge between 'a' and 'b' has no image"),
        ({"a": "1", "b": "9"}, "not a vertex of the target"),
        ({"a": "1", "b": "2", "c": "3"}, "not a vertex of the pattern"),
    ],
)
def test_a_fault_names_its_cause(mapping, cause):
    assert cause in mapping_fault(parse_case("a-b", "1-2 2-3").instance(), mapping)


@pytest.mark.parametrize("images", [[0, 2], [0, -1], [0, 3], [0]])
def test_a_wrong_answer_from_a_solver_is_an_error(images):
    with pytest.raises(SolverError):
        verified_mapping(parse_case("a-b", "1-2 2-3").instance(), images)

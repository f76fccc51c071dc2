import networkx as nx
import numpy as np
import pytest

from ilpiso import InputError, Instance, Model, count
from ilpiso.formulations import add_costs, assemble, assignment, fc, injectivity, lbk
from ilpiso.ilp import Costs, Cut, LazyFamily
from ilpiso.ilp.content import member_names
from tests.oracle import random_case

PATHS = Instance(nx.path_graph("ab"), nx.path_graph(3))


@pytest.mark.parametrize("seed", range(10))
def test_x_terms_is_the_kronecker_product_on_the_kept_pairs(seed):
    instance, rng = random_case(seed).instance(), np.random.default_rng(seed)
    left, right = (rng.integers(-1, 2, (3, order)) for order in instance.shape)
    expected = np.kron(left, right)[:, instance.candidates().ravel()]
    assert np.array_equal(Model(instance).x_terms(left, right).toarray(), expected)


def test_expressions_become_named_rows():
    model = Model(PATHS.restricted({"b": [1]}))
    x, w = model.x, model.add_variables("w", "T", upper=5)
    rows = {
        ("a", 1): 2 - (x["a", 0] - np.float64(3) * w[2]) / 2 >= x["b", 0] + x["a", 0],
        "vacuous": x["b", 2] <= 1,
        "tie": -x["b", 1] == w[0] - 1,
    }
    model.add_constraints("mine", rows)
    program = model.program()
    assert [model.row_name(i) for i in range(model.row_count)] == ["mine[a,1]", "mine[tie]"]
    assert program.matrix.toarray().tolist() == [[-1.5, 0, 0, 0, 0, 0, 1.5], [0, 0, 0, -1, -1, 0, 0]]
    assert (program.row_lower.tolist(), program.row_upper.tolist()) == ([-2, -1], [np.inf, -1])
    assert (model.column_name(6), program.upper[6]) == ("w[2]", 5)


def test_y_has_two_spellings():
    y = lbk(PATHS).blocks["y"]
    assert y["a", "b", 0, 1].flattened() == y["b", "a", 1, 0].flattened() != y["b", "a", 0, 1].flattened()


@pytest.mark.parametrize("scale", [1, 1e-9, 1e9])
@pytest.mark.parametrize("solver", ["highs", "scip", "pulp:HiGHS"])
def test_an_objective_at_any_scale(solver, scale):
    model = fc(PATHS)
    model.minimize(scale * (10 + sum((2 - v) * model.x["a", v] + v * model.x["b", v] for v in range(3))))
    result = model.solve(solver)
    assert result.mapping["a"] == result.mapping["b"] + 1
    assert (result.objective / scale, result.gap) == (pytest.approx(11), 0)


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_a_lazy_family_that_the_model_needs(solver):
    def lazy_edges(instance):
        model = assemble(instance, assignment, injectivity)

        def cut(key):
            return Cut([model.x_columns[0, key[0]], model.x_columns[1, key[1]]], 1, 1)

        def separate(point, tolerance):
            return [key for key in [(0, 2), (2, 0)] if point[cut(key).columns].sum() > 1 + tolerance]

        model.add_lazy(LazyFamily("apart", separate, cut))
        return model

    assert count(PATHS, lazy_edges, solver=solver).count == 4
    with pytest.raises(InputError, match="apart cannot be listed"):
        lazy_edges(PATHS).to_pulp()


def test_an_exception_in_a_separator_leaves_scip():
    def separate(point, tolerance):
        raise ZeroDivisionError

    model = fc(Instance(nx.cycle_graph(6), nx.gnp_random_graph(10, 0.35, 1)))
    add_costs(model, Costs.random(model.instance))
    model.add_lazy(LazyFamily("broken", separate, cut=None, redundant=True))
    with pytest.raises(ZeroDivisionError):
        model.solve("scip")


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda m: m.x["z", 0], "'z' is not a vertex of the pattern"),
        (lambda m: m.x["a"], "2 subscripts"),
        (lambda m: m.x["a", 0] * m.x["b", 1], "linear"),
        (lambda m: 0 <= m.x["a", 0] <= 1, "two constraints"),
        (lambda m: m.x["a", 0] != 1, "truth value"),
        (lambda m: m.add_constraints("c", [m.x["a", 0]]), "comparison"),
        (lambda m: m.add_constraints("c", m.x["a", 0]), "comparison"),
        (lambda m: m.add_constraints("c", m.x["a", 0] <= float("nan")), "finite"),
        (lambda m: m.add_constraints("assignment", []), "already"),
        (lambda m: m.add_variables("my block"), "no name"),
        (lambda m: m.add_variables("w", "Q"), "axes"),
        (lambda m: m.add_variables("w", "T", keys=[[7]]), "3 vertices"),
        (lambda m: m.add_variables("w", lower=2), "no value"),
        (lambda m: m.add_rows("r", np.ones((1, 9)), "<=", 1), "at most 6 columns"),
        (lambda m: m.add_rows("r", np.ones((1, 6)), "<", 1), "senses"),
        (lambda m: m.add_rows("r", np.ones((2, 6)), "<=", [1, 2, 3]), "2 numbers"),
        (lambda m: m.minimize([np.inf]), "finite"),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(fc(PATHS))


def test_names_in_bulk_are_the_names_one_by_one():
    model = lbk(Instance(nx.path_graph(["a", (1, 2)]), nx.path_graph([7, "b", 5])))
    model.add_variables("alone")
    model.add_variables("numbered", "#T", keys=[[9, 4], [2, 0]])
    model.add_variables("none", "P", keys=[[]])
    model.add_constraints("labelled", {("any", 3): model.x["a", 7] <= 1})
    columns, rows = (list(member_names(parts.values())) for parts in (model.blocks, model.families))
    assert columns == [model.column_name(column) for column in range(model.column_count)]
    assert rows == [model.row_name(row) for row in range(model.row_count)]
    assert [*columns[-3:], rows[-1]] == ["alone", "numbered[9,5]", "numbered[4,7]", "labelled[any,3]"]

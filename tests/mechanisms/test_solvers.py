"""The shared solvers, against trying every answer."""

import subprocess
import sys
from itertools import product

import numpy as np
import pytest

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.solvers.flows import Infeasible, max_flow, min_cost_flow, transport
from fairhall.engine.mechanisms.solvers.integer_program import Program


def every_vector(lower, upper):
    return np.array(list(product(*map(range, lower, upper + 1))))


def random_network(rng, nodes=4, arcs=7):
    """Its arcs, every flow within their capacities, and what each node sends under each flow."""
    tails = rng.integers(nodes, size=arcs)
    heads = (tails + rng.integers(1, nodes, arcs)) % nodes
    capacities = rng.integers(3, size=arcs)
    flows = every_vector(0 * capacities, capacities)
    sent = flows @ (np.eye(nodes, dtype=int)[tails] - np.eye(nodes, dtype=int)[heads])
    return (tails, heads, capacities), flows, sent


@pytest.mark.parametrize("seed", range(30))
def test_a_min_cost_flow_is_the_cheapest_that_meets_the_supplies(seed):
    rng = np.random.default_rng(seed)
    arcs, flows, sent = random_network(rng)
    costs, supplies = rng.integers(-3, 6, 7), rng.permutation([1, 1, 0, -2])
    feasible = flows[(sent == supplies).all(axis=1)]
    sets = [tuple(part[some] for part in (*arcs, costs)) for some in (slice(3), slice(3, None))]
    if not len(feasible):
        with pytest.raises(Infeasible):
            min_cost_flow(supplies, *sets)
        return
    flow = np.concatenate(min_cost_flow(supplies, *sets))
    assert flow.tolist() in feasible.tolist()
    assert flow @ costs == (feasible @ costs).min()


@pytest.mark.parametrize("seed", range(10))
def test_a_max_flow_is_the_largest(seed):
    arcs, _, sent = random_network(np.random.default_rng(seed))
    conserved = ~sent[:, 1:3].any(axis=1)
    assert max_flow(0, 3, arcs).optimal_flow() == sent[conserved, 0].max()


@pytest.mark.parametrize("seed", range(10))
def test_transport_sends_every_unit_at_the_least_cost(seed):
    rng = np.random.default_rng(seed)
    units, limits = rng.integers(1, 3, 2), rng.permutation([0, 2, 3])
    items, targets = np.indices((2, 3)).reshape(2, -1)
    costs, flows = rng.integers(9, size=6), every_vector(0 * items, units[items])
    grids = flows.reshape(-1, 2, 3)
    feasible = flows[(grids.sum(2) == units).all(1) & (grids.sum(1) <= limits).all(1)]
    flow = transport(units, limits, items, targets, costs)
    assert flow.tolist() in feasible.tolist()
    assert flow @ costs == (feasible @ costs).min()


@pytest.mark.parametrize("seed", range(30))
def test_a_program_finds_the_cheapest_whole_solution_or_proves_that_there_is_none(seed):
    rng = np.random.default_rng(seed)
    matrix, least = rng.integers(-3, 4, (3, 4)), rng.integers(-4, 3, 3)
    most, costs = least + rng.integers(5, size=3), np.array([*rng.integers(-5, 6, 2), 1, 1])
    program = Program()
    first = [program.variable(2, lower=-1, cost=cost) for cost in costs[:2]]
    variables = np.append(first, program.variables(2, upper=2, cost=1))
    program.require(dict(zip(variables, matrix[0], strict=True)), least[0], most[0])
    program.require_each(([[0], [1]], variables, matrix[1:]), least=least[1:], most=most[1:])
    solution = program.minimise(gap=0)

    every = every_vector([-1, -1, 0, 0], np.full(4, 2))
    feasible = every[((least <= every @ matrix.T) & (every @ matrix.T <= most)).all(axis=1)]
    assert solution.finished
    if len(feasible):
        assert solution.rounded.tolist() in feasible.tolist()
        assert solution.rounded @ costs == (feasible @ costs).min() == round(solution.bound)
    else:
        assert solution.values is None


def test_a_variable_need_not_be_whole():
    program = Program()
    program.require({program.variable(5, cost=-1, whole=False): 2}, most=3)
    assert program.minimise().values.tolist() == [1.5]


@pytest.mark.parametrize(("most", "feasible"), [(0, True), (-1, False)])
def test_a_program_without_variables_is_decided(most, feasible):
    program = Program()
    program.require({}, most=most)
    solution = program.minimise()
    assert (solution.finished, solution.values is not None) == (True, feasible)


def test_a_program_that_had_no_time_proves_nothing_and_the_clock_says_so():
    program, clock = Program(), Clock(Search(time_limit=0))
    program.variable(1)
    solution = program.minimise(clock=clock)
    assert (solution.values, solution.finished, clock.cut_short) == (None, False, True)


def test_the_rent_algorithms_load_scipy_only_to_solve_a_program():
    code = "import sys; from fairhall.engine.mechanisms.rent_division import bed_rent, group_rent; "
    code += "print('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"

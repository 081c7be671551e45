import numpy as np
import pytest

from benchmarks.instances import OPTIMA, made_up_country, published, reference_case
from benchmarks.quality import efficiencies, run
from facloc import Scenario, solve
from facloc.model.build import build
from facloc.model.checker import verify
from facloc.solvers.annealing.anneal import anneal
from facloc.solvers.progress import Progress
from facloc.solvers.solve import solve_with_progress
from tests.samples import SHARED, annealed, brute_force, independent_optimum, line_case, random_problem


def test_finds_the_plan_worked_out_by_hand():
    result = solve(line_case())
    assert (result.cost, result.plants) == (160, (("A", "large", 1),))
    assert result.flows == (("A", "A", 6), ("A", "B", 3), ("A", "C", 1))
    assert result.costs == {"build": 30, "run": 70, "freight": 60}


@pytest.mark.parametrize("seed", range(12))
def test_annealing_alone_matches_brute_force_and_its_bound_is_valid(seed):
    problem = random_problem(seed, sites=3 + 2 * (seed % 2), places=6, types=2 - seed % 2)
    optimum, (plan, bound) = brute_force(problem), annealed(problem, seed=seed)
    assert verify(problem, plan).total == pytest.approx(optimum, rel=1e-7)
    assert bound <= optimum * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_copes_with_more_choices_at_a_site_than_can_be_listed(seed):
    problem = random_problem(seed, sites=3, places=8, types=3)
    problem.capacity[:] /= 25
    problem.plant_cost[:] /= 25
    problem.most[:] = 500
    optimum, (plan, bound) = independent_optimum(problem), annealed(problem)
    assert bound <= optimum * (1 + 1e-7) <= verify(problem, plan).total * (1 + 2e-7) <= optimum * 1.005


@pytest.mark.parametrize(("name", "capture"), OPTIMA)
def test_is_within_a_hundredth_of_a_percent_on_the_reference_cases(name, capture):
    result, optimum = solve(reference_case(name), Scenario(capture=capture)), OPTIMA[name, capture]
    assert result.lower_bound - 0.01 <= optimum <= result.cost + 0.01 <= optimum * 1.0001


@pytest.mark.skipif(not SHARED.exists(), reason="the public instances are not part of the project")
@pytest.mark.parametrize(
    ("family", "pattern", "within"),
    [
        ("orlib", "cap(41|93|124)", 1e-3),
        ("klose", "T200x100_5_1", 0.05),
        ("holmberg", "p(1|13)$", 0.1),
        ("single_source", "delmaire26", 0.3),
    ],
)
def test_reaches_published_optima(family, pattern, within):
    runs = [
        (k, run(k, single_source=family in ("holmberg", "single_source")))
        for k in published(SHARED / "benchmarks", family, pattern)
    ]
    assert runs
    for known, result in runs:
        assert -1e-3 < known.excess(result.cost) < within
        assert -5 < known.excess(result.lower_bound) < 1e-3


def test_a_cell_of_the_papers_table_one():
    by_paper, by_anneal = efficiencies(10, 10, instances=8)
    assert 0.99 < by_paper <= 1 + 1e-9 and 0.9999 <= by_anneal <= 1 + 1e-9


COUNTRY = made_up_country(3, 60, links=True)
BRIEF = Scenario(moves=30)


def steps(scenario, threads=None):
    result = solve_with_progress(COUNTRY, scenario, Progress(threads))
    return result.plants, result.flows, [step[1:] for step in result.trace]


@pytest.fixture(scope="module")
def brief_steps():
    return steps(BRIEF)


def test_the_same_scenario_gives_the_same_search_on_any_number_of_threads():
    first = steps(Scenario(chains=3), threads=1)
    steps(BRIEF.but(seed=5))
    assert steps(Scenario(chains=3), threads=3) == first


@pytest.mark.parametrize(
    "change", [{"acceptance": 0.6}, {"cooling": 0.05}, {"moves": 60}, {"swap": 0.1}, {"chains": 3}, {"seed": 1}]
)
def test_each_parameter_changes_the_search(change, brief_steps):
    assert steps(BRIEF.but(**change)) != brief_steps


def test_the_search_starts_at_the_acceptance_rate_and_cools_at_the_rate_asked_for():
    trace = solve(COUNTRY, Scenario(acceptance=0.5, cooling=0.3, moves=300, chains=1)).trace
    first, second = [step for step in trace if step.temperature][6:8]
    assert first.acceptance == pytest.approx(0.5, abs=0.15)
    assert second.temperature == pytest.approx(0.7 * first.temperature)


@pytest.mark.parametrize(
    "choices", [{"freight": 0}, {"plant_cost": {"small": -100, "large": -100}}, {"capture": 1e-6}, {"freight": 1e9}]
)
def test_extreme_prices_and_amounts_still_give_a_checked_plan(spain, choices):
    result = solve(spain, Scenario(**choices))
    assert 0 <= result.lower_bound <= result.cost < np.inf


@pytest.mark.parametrize("effort", [1, 5])
def test_even_a_brief_search_finds_a_plan_where_a_rule_splits_the_map(effort):
    problem = build(made_up_country(0, 150, links=True), Scenario(max_km=100)).problem
    plan, bound = anneal(problem, Scenario(moves=effort), Progress())
    assert bound <= verify(problem, plan).total < 1.2 * bound

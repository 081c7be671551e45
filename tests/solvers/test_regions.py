from dataclasses import replace

import pytest

from benchmarks.instances import made_up_country
from facloc import Scenario
from facloc.model.checker import verify
from facloc.solvers import regions
from facloc.solvers.annealing.anneal import anneal
from facloc.solvers.solve import solve_with_progress
from facloc.solvers.progress import Progress
from tests.samples import RULES, random_problem


@pytest.fixture
def small_regions(monkeypatch):
    monkeypatch.setattr("facloc.solvers.anneal.division_for", lambda _: regions.Division((0.15,), 3, (0.08,)))
    monkeypatch.setattr(regions, "PASSES", 3)


@pytest.mark.parametrize("rules", [(), *((rule,) for rule in RULES), ("existing", "open", "route_capacity")])
def test_regions_keep_every_rule(small_regions, monkeypatch, rules):
    problem = random_problem(1, sites=24, places=30, rules=rules)
    problem.capacity[:] /= 3
    problem.plant_cost[:] /= 10
    if problem.max_plants:
        problem = replace(problem, max_plants=int(problem.demand.sum() / problem.capacity.max()) + 2)
    parts, part_of = [], regions._part_of
    monkeypatch.setattr(regions, "_part_of", lambda *given: parts.append(part_of(*given)) or parts[-1])
    plan, bound = anneal(problem, Scenario(moves=100), Progress())
    assert len(parts) > 3
    assert bound <= verify(problem, plan).total


def test_a_large_country_improves_with_each_pass_and_alike_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(regions, "PASSES", 3)
    case, progress = made_up_country(1, 360, links=True), Progress(3)
    result, again = (solve_with_progress(case, Scenario(moves=40), each) for each in (progress, Progress(1)))
    assert (result.plants, result.flows) == (again.plants, again.flows)
    opening = min(step.best for step in result.trace if step.temperature and step.best and step.chain == 1)
    first, second, third = (step.best for step in result.trace if step.temperature is None)
    assert opening > first > second > third >= result.cost * (1 - 1e-9)
    assert progress.fraction == pytest.approx(1)


def test_a_search_that_is_cancelled_between_passes_gives_the_plan_it_has(small_regions):
    class Impatient(Progress):
        def note(self, best, bound=None, **annealing):
            super().note(best, bound, **annealing)
            self.cancel()

    problem, progress = random_problem(1, sites=24, places=30), Impatient()
    problem.capacity[:] /= 3
    plan, _ = anneal(problem, Scenario(moves=5), progress)
    (only,) = (step.best for step in progress.trace if step.temperature is None)
    assert verify(problem, plan).total <= only * (1 + 1e-9)


def test_a_map_that_a_distance_rule_splits_improves_by_regions_and_a_whole_one_is_not_divided():
    country = made_up_country(1, 80, links=True)
    split, whole = (solve_with_progress(country, Scenario(moves=40, max_km=km), Progress()) for km in (100, None))
    by_chains = min(step.best for step in split.trace if step.temperature and step.best and step.chain == 1)
    assert split.cost * (1 - 1e-9) <= min(step.best for step in split.trace if step.temperature is None) < by_chains
    assert all(step.temperature for step in whole.trace)

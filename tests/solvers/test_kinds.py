"""Honesty on every kind of problem and at any scale of numbers. `make bench` tries hundreds more."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.kinds import RULE_SETS, RULES, Kind
from facloc import Scenario, load_case, solve
from facloc.model.checker import verify
from facloc.model.instance import Instance
from facloc.solvers.annealing.anneal import search
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.progress import Progress
from facloc.solvers.solve import solve_instance
from tests.samples import DATA, annealed, solved_once


@pytest.mark.parametrize("seed", [*range(len(RULES) + 1), *range(len(RULES) + 1, len(RULE_SETS), 4)])
def test_a_small_problem_of_any_kind_is_proven_optimal_or_infeasible(seed):
    kind = Kind.draw(seed, most_sites=7, most_places=12)
    _, optimum = kind.optimum()
    result = solve_instance(Instance.numbered(kind.problem()), Scenario(), Progress())
    if np.isinf(optimum):
        assert result.status == "infeasible", kind
    else:
        assert (result.status, result.cost) == ("optimal", pytest.approx(optimum, rel=2e-6)), kind


@pytest.mark.parametrize("rule", RULES)
def test_annealing_alone_is_near_the_optimum_of_a_larger_problem_under_each_rule(rule):
    """With no finish by HiGHS, which would hide a weak search. There are 4**14 sets of plants or more."""
    places = 14 if rule in ("single_source", "route_cost") else 30  # or the judge takes long
    kind = Kind(RULES.index(rule), (rule,), 14, places, 2, 0.3, 3, False, True, 1, 1, 1)
    problem, (_, optimum) = kind.problem(), kind.optimum()
    plan, bound = annealed(problem, moves=400)
    assert 0.9 * optimum < bound <= optimum * (1 + 1e-9)
    assert verify(problem, plan).total <= 1.001 * optimum


@pytest.mark.parametrize(("method", "never"), [("anneal", 1e12), ("exact", 1e12), ("exact", 1e15), ("benders", 1e15)])
def test_a_cost_that_stands_for_never_is_as_good_as_closing_the_site(spain, tmp_path, method, never):
    site = solved_once(spain, Scenario()).plants[0].site
    for file in (DATA / "spain").glob("*.csv"):
        table = pd.read_csv(file)
        if file.stem == "places":
            table["cost_factor"] = table["cost_factor"].where(table["name"] != site, never)
        table.to_csv(tmp_path / file.name, index=False)
    result = solve(load_case(tmp_path), Scenario(method=method, time_limit=20 if method == "exact" else 3))
    optimum = solved_once(spain, Scenario(close=[site])).cost
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert method == "benders" or (result.status, result.cost) == ("optimal", pytest.approx(optimum))


def test_a_prohibitive_plant_does_not_end_the_search_for_whole_deliveries():
    kind, highs_plan = (
        Kind.draw(137, most_sites=24, most_places=60)._replace(rules=("single_source", "closing")),
        1.635583e12,
    )
    assert kind.never == 1e15 and "single_source" in kind.rules
    search(best := Incumbent(kind.problem(), progress := Progress(2)), Scenario(), progress)
    assert best.cost <= highs_plan

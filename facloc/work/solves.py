"""Solving for a server: within its time limit, and into its cache."""

from facloc.case.case import Case
from facloc.model.result import Result
from facloc.model.scenario import Scenario
from facloc.solvers.solve import solve_watched
from facloc.solvers.watch import Watch
from facloc.store.results import Results, result_key

MOST_SECONDS = 120.0


def solve_and_keep(results: Results, case: Case, scenario: Scenario, watch: Watch) -> Result:
    """A cancelled solve is not kept: it is not the plan that the link stands for."""
    key = result_key(case, scenario)
    result = results.get(key)
    if result is None:
        limited = scenario.but(time_limit=min(scenario.time_limit or MOST_SECONDS, MOST_SECONDS))
        result = solve_watched(case, limited, watch)
        if not watch.cancelled:
            results.put(key, result)
    return result

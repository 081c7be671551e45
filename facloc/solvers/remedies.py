"""When a scenario has no plan: which one change would give it one."""

import bisect
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from facloc.case.case import Case
from facloc.model.build import build
from facloc.model.problem import Problem
from facloc.model.scenario import Scenario, settled
from facloc.solvers.formulation import Formulation
from facloc.solvers.mip import Highs
from facloc.solvers.obstacles import fewest_plants, is_open_country, obstacle
from facloc.solvers.watch import Watch

SECONDS_A_QUESTION = 4.0
_LISTS = {"close": "Reopening", "open": "Not forcing", "close_link": "Reopening", "withdraw": "Offering the size"}


def remedies(case: Case, scenario: Scenario, watch: Watch) -> Iterator[str]:
    """A sentence for each change that was seen to work. It gives up quietly when the watch is over."""
    scenario = settled(scenario, case.settings)

    def works(**changes: object) -> bool:
        return not watch.over and _possible(case, scenario.but(**changes), watch)

    if scenario.max_plants is not None and works(max_plants=None):
        needed, enough = _plants_needed(build(case, scenario.but(max_plants=None)).problem, watch)
        if needed > scenario.max_plants:
            more = f", and {enough:.0f} are enough" if needed < enough < math.inf else ""
            yield (
                f"The limit of {scenario.max_plants} plants (max-plants) is too low: "
                f"at least {needed} plants are needed{more}."
            )
    if scenario.max_km is not None and works(max_km=None):
        km = np.ceil(build(case, scenario).km)  # type: ignore[arg-type]
        longer = np.unique(km[np.isfinite(km) & (km > scenario.max_km)])
        if (first := bisect.bisect(longer, False, key=lambda limit: works(max_km=limit))) < len(longer):
            yield f"A longest delivery (max-km) of {longer[first]:.0f} km works."
    if scenario.single_source and works(single_source=False):
        yield "Allowing several suppliers per place (no single-source) works."
    for field, doing in _LISTS.items():
        names = getattr(scenario, field)
        if names and works(**{field: ()}):
            alone = (name for name in names[:8] if works(**{field: set(names) - {name}}))
            yield f"{doing} {next(alone, ', '.join(names)).replace('~', ' – ')} works."
    lower = np.arange(math.ceil((scenario.capture or 0) * 1000) - 1, 0, -1) / 1000
    if len(lower) and works(capture=lower[-1]):
        first = bisect.bisect(lower, False, key=lambda capture: works(capture=capture))
        if first < len(lower):
            yield f"A capture of {100 * lower[first]:g}% can be met."


def _possible(case: Case, scenario: Scenario, watch: Watch) -> bool:
    instance = build(case, scenario)
    problem = instance.problem
    if obstacle(instance):
        return False
    if not problem.single_source and (problem.max_plants is None or is_open_country(problem)):
        return True
    with Highs() as highs:
        return any(
            update.values is not None
            for update in highs.solve(_counting(problem).model, watch.within(SECONDS_A_QUESTION))
        )


def _counting(problem: Problem) -> Formulation:
    """The problem of building as few plants as possible."""
    free = np.where(np.isfinite(problem.unit_cost), 0.0, np.inf)
    counting = replace(
        problem, plant_cost=np.ones(problem.plant_cost.shape), unit_cost=free, route_cost=np.zeros(free.shape)
    )
    return Formulation(counting, regional=False, by_road=False)


def _plants_needed(problem: Problem, watch: Watch) -> tuple[int, float]:
    """A number that is proven necessary, and one that is known to be enough."""
    needed, enough = fewest_plants(problem), math.inf
    if is_open_country(problem) and not problem.single_source:
        return needed, needed
    counting = _counting(problem)
    with Highs() as highs:
        for bound, values, _ in highs.solve(counting.model, watch.within(2 * SECONDS_A_QUESTION)):
            needed = max(needed, math.ceil(bound * counting.money - 1e-6)) if math.isfinite(bound) else needed
            enough = enough if values is None else values[counting.plants].round().sum()
    return needed, enough

"""The scenarios that another is measured against, unless someone picks one."""

from facloc.case.case import Case
from facloc.case.schema import COST_PREFIX
from facloc.model.scenario import Scenario, without


def defining_limits(case: Case, scenario: Scenario) -> dict[str, int | None]:
    """Where plants cost nothing, a limit on them is the question itself: without it every place would get its own."""
    free = not any(case.column("plant_types", COST_PREFIX + item).any() for item in case.cost_items)
    return {"max_sites": scenario.max_sites, "max_plants": scenario.max_plants} if free else {}


def without_rules(case: Case, scenario: Scenario) -> Scenario:
    """What the cost of a scenario's rules is measured against."""
    return without(scenario, "rules").but(**defining_limits(case, scenario))

"""The scenarios that another is measured against, unless someone picks one."""

from facloc.case.case import Case
from facloc.case.schema import COST_PREFIX
from facloc.model.scenario import Scenario, without


def _plants_are_free(case: Case) -> bool:
    return not any(case.column("plant_types", COST_PREFIX + item).any() for item in case.cost_items)


def defining_limits(case: Case, scenario: Scenario) -> dict[str, int | None]:
    """Where plants cost nothing, a limit on them is the question itself: without it every place would get its own."""
    return {"max_sites": scenario.max_sites, "max_plants": scenario.max_plants} if _plants_are_free(case) else {}


def lacks_a_limit(case: Case, scenario: Scenario) -> bool:
    """Whether that question has not been put yet."""
    return _plants_are_free(case) and not (scenario.max_sites or scenario.max_plants)


def without_rules(case: Case, scenario: Scenario) -> Scenario:
    """What the cost of a scenario's rules is measured against."""
    return without(scenario, "rules").but(**defining_limits(case, scenario))

"""A method that cannot honour a rule refuses it by name."""

from facloc.errors import InputError
from facloc.model.problem import Problem


def refuse(method: str, rules: dict[str, bool]) -> None:
    """Raise `InputError` if any of these rules is in force."""
    if named := [rule for rule, in_force in rules.items() if in_force]:
        raise InputError(f"The {method} method cannot honour {' or '.join(named)}. Use anneal or exact.")


def refuse_whole_deliveries(problem: Problem, method: str) -> None:
    """For methods that work out flows as a linear programme."""
    rules = {
        "one supplier per place (single-source)": problem.single_source,
        "route fixed costs (fixed_cost in routes)": bool(problem.route_cost.any()),
    }
    refuse(method, rules)

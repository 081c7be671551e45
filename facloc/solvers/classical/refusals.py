"""A method that cannot honour a rule refuses it by name."""

from facloc.errors import InputError
from facloc.model.problem import Problem
from facloc.solvers.preparing.shortlist import usable_sites

MOST_PAIRS = 9_000_000  # these methods hold every arc


def refuse(method: str, problem: Problem, rules: dict[str, bool]) -> None:
    """Raise `InputError` if any of these rules is in force, or one that no classical method knows."""
    rules = rules | {
        "a supply tier (sources)": problem.sources is not None,
        "costs for each unit made (unit_cost)": bool(problem.unit_cost.any()),
        "closing costs (closing_cost)": bool(problem.closing_cost.any()),
        "lost sales (lost-sale)": problem.lost_sale is not None,
        "a share within reach (cover)": problem.cover is not None,
    }
    if named := [rule for rule, in_force in rules.items() if in_force]:
        raise InputError(f"The {method} method cannot honour {' or '.join(named)}. Use anneal or exact.")
    if (pairs := len(usable_sites(problem)) * len(problem.demand)) > MOST_PAIRS:
        raise InputError(
            f"The {method} method takes up to {MOST_PAIRS:,} pairs of a site and a place, "
            f"and this case has {pairs:,}. Use anneal."
        )


def refuse_whole_deliveries(problem: Problem, method: str) -> None:
    """For methods that work out flows as a linear programme."""
    rules = {
        "one supplier per place (single-source)": problem.single_source,
        "route fixed costs (fixed_cost in routes or lanes)": problem.arcs.has_fixed_costs,
    }
    refuse(method, problem, rules)

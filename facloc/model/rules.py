"""A planner's rules, laid over a problem from a case or from a benchmark file."""

from dataclasses import replace

import numpy as np

from facloc.case.names import Names
from facloc.errors import InputError
from facloc.model.instance import Instance
from facloc.model.scenario import Scenario


def with_rules(instance: Instance, scenario: Scenario) -> Instance:
    """The instance with the scenario's sites forced open or closed, plant limit and single sourcing."""
    problem, names = instance.problem, Names(instance.sites, "candidate site")
    opened, closed = (
        np.isin(instance.sites, [names.find(name) for name in given]) for given in (scenario.open, scenario.close)
    )
    if (opened & closed).any():
        raise InputError(f"{instance.sites[(opened & closed).argmax()]} cannot be both open and closed.")
    standing = 0 if instance.standing is None else instance.standing
    problem = replace(
        problem,
        least=np.where(closed[:, None], standing, problem.least),
        most=np.where(closed[:, None], 0, problem.most),
        must_open=opened,
        max_plants=scenario.max_plants,
        single_source=scenario.single_source,
    )
    return replace(instance, problem=problem)

"""A planner's rules, laid over a problem from a case or from a benchmark file."""

from dataclasses import replace

import numpy as np

from facloc.case.names import Names
from facloc.errors import InputError
from facloc.model.instance import Instance
from facloc.model.scenario import Scenario


def with_rules(instance: Instance, scenario: Scenario) -> Instance:
    """The instance with the scenario's sites forced open or closed, its limits and single sourcing."""
    problem = instance.problem
    opened, closed = np.zeros((2, len(instance.sites)), np.bool_)
    if scenario.open or scenario.close:
        names = Names(instance.sites, "candidate site")
        opened, closed = (
            np.isin(instance.sites, list(map(names.find, given))) for given in (scenario.open, scenario.close)
        )
    if (opened & closed).any():
        raise InputError(f"{instance.sites[(opened & closed).argmax()]} cannot be both open and closed.")
    problem = replace(
        problem,
        least=np.where(closed[:, None], np.minimum(problem.standing, problem.least), problem.least),
        most=np.where(closed[:, None], 0, problem.most),
        must_open=opened,
        max_plants=scenario.max_plants,
        max_sites=scenario.max_sites,
        min_sites=scenario.min_sites or 0,
        single_source=scenario.single_source,
    )
    return replace(instance, problem=problem)

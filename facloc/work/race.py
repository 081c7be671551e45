"""Every method on one scenario, with the same time allowed."""

from facloc.case.case import Case
from facloc.errors import InputError
from facloc.model.result import Result
from facloc.model.scenario import METHOD_NAMES, Scenario
from facloc.store.results import Results, result_key
from facloc.work.job_queue import Job
from facloc.work.solves import solve_and_keep

SECONDS_EACH = 10


def entries(scenario: Scenario) -> dict[str, Scenario]:
    """The scenario that each method runs."""
    return {method: scenario.but(method=method, time_limit=SECONDS_EACH) for method in METHOD_NAMES}


def standings(results: Results, case: Case, scenario: Scenario) -> dict[str, Result]:
    """The results of the methods that have run."""
    known = {method: results.get(result_key(case, entry)) for method, entry in entries(scenario).items()}
    return {method: result for method, result in known.items() if result is not None}


def run_race(results: Results, case: Case, scenario: Scenario, job: Job[None]) -> None:
    """One after the other, so that none slows another. A refusal is kept as a result with no plan."""
    for done, entry in enumerate(entries(scenario).values()):
        job.fraction = done / len(METHOD_NAMES)
        if job.cancelled:
            return
        try:
            solve_and_keep(results, case, entry, job.child())
        except InputError as refusal:
            results.put(result_key(case, entry), Result(status="no_plan", message=str(refusal)))

"""Solving many scenarios of one case, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from functools import lru_cache
from itertools import chain, repeat

from facloc.analysis.sweeps import without_noise
from facloc.case.case import Case
from facloc.model.result import Result
from facloc.model.scenario import Scenario
from facloc.solvers.progress import Progress
from facloc.solvers.solve import solve_with_progress
from facloc.store.results import Results, result_key
from facloc.work.cluster import solve_on_cluster
from facloc.work.job_queue import is_large
from facloc.work.solves import for_server, sets_the_search


def solve_batch(
    results: Results,
    case: Case,
    scenarios: Sequence[Scenario],
    progress: Progress,
    solved: dict[int, Result],
    scheduler: str | None = None,
    limited: bool = True,
) -> None:
    """Fill `solved`, by position, as results arrive. Once all have, they are replaced by noise-free ones.

    `limited` applies a server's limits. Without them a search with settings of its own could end
    differently from the same link on a server, so it stays out of the cache.
    """
    prepare: Callable[[Scenario], Scenario] = for_server if limited else lambda scenario: scenario
    keys = {point: result_key(case, s) for point, s in enumerate(scenarios) if limited or not sets_the_search(s)}
    solved.update({point: known for point, key in keys.items() if (known := results.get(key))})
    missing = {point: prepare(scenario) for point, scenario in enumerate(scenarios) if point not in solved}
    progress.fraction = len(solved) / len(scenarios)
    arrivals = (
        solve_on_cluster(scheduler, case, missing, progress) if scheduler else _solve_here(case, missing, progress)
    )
    with closing(arrivals):  # type: ignore[type-var]
        for point, result in arrivals:
            if progress.cancelled:
                return
            solved[point] = result
            progress.fraction = len(solved) / len(scenarios)
            if point in keys:
                results.put(keys[point], result)
    if not progress.cancelled:
        solved.update(enumerate(without_noise(case, scenarios, [solved[point] for point in range(len(scenarios))])))


def _solve_here(case: Case, scenarios: dict[int, Scenario], progress: Progress) -> Iterator[tuple[int, Result]]:
    batch = progress.child()
    at_once = 1 if is_large(case) else progress.threads
    # A core each wastes none. Where cores would be left over, a solve's two chains take one each.
    on_one_core = len(scenarios) - len(scenarios) % at_once if at_once > 1 else 0
    cores = chain(repeat(1, on_one_core), repeat(min(progress.threads, 2)))
    with ThreadPoolExecutor(at_once) as threads:
        try:
            points = {
                threads.submit(solve_with_progress, case, s, batch.child(next(cores))): p for p, s in scenarios.items()
            }
            for future in as_completed(points):
                yield points[future], future.result()
        finally:
            batch.cancel()
            threads.shutdown(cancel_futures=True)


def known_batch(results: Results, case: Case, scenarios: Sequence[Scenario]) -> list[Result]:
    """What `solve_batch` would end with, if it would have nothing to solve; otherwise nothing."""
    complete = all(results.get(result_key(case, scenario)) for scenario in scenarios)
    return settled_batch(results, case, scenarios) if complete else []


def settled_batch(results: Results, case: Case, scenarios: Sequence[Scenario]) -> list[Result]:
    """What `solve_batch` ends with."""
    return _settled(results, case, tuple(scenarios))


@lru_cache(maxsize=4)
def _settled(results: Results, case: Case, scenarios: tuple[Scenario, ...]) -> list[Result]:
    solved: dict[int, Result] = {}
    solve_batch(results, case, scenarios, Progress(), solved)
    return [solved[point] for point in range(len(scenarios))]

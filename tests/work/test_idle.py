import threading
import time

from facloc import Scenario, solve
from facloc.store.database import Database
from facloc.store.results import Results, result_key
from facloc.work import idle
from tests.samples import line_case


def finished(solver, case, scenario):
    for _ in range(1200):
        if not solver.is_wished(case, scenario):
            return True
        time.sleep(0.05)
    return False


def test_it_waits_for_a_quiet_server_and_keeps_the_plan_that_the_link_gives(home):
    results, busy, case, scenario = Results(Database(home)), [True], line_case(), Scenario(freight=3)
    solver = idle.IdleSolver(results, lambda: bool(busy))
    solver.wish("viewer", case, [scenario])
    time.sleep(0.3)
    assert results.get(result_key(case, scenario)) is None
    busy.clear()
    assert finished(solver, case, scenario)
    assert results.get(result_key(case, scenario)).flows == solve(case, scenario).flows


def test_a_solve_that_gave_way_is_not_kept_and_starts_again(home, monkeypatch):
    results, case, started, runs = Results(Database(home)), line_case(), threading.Event(), []

    def slow_at_first(case, scenario, progress):
        started.set()
        while not runs and not progress.cancelled:
            time.sleep(0.01)
        runs.append(progress.cancelled)
        return solve(case, scenario).model_copy(update={"seconds": len(runs)})

    monkeypatch.setattr(idle, "solve_with_progress", slow_at_first)
    (solver := idle.IdleSolver(results, lambda: False)).wish("viewer", case, [Scenario()])
    assert started.wait(30)
    solver.step_aside()
    assert finished(solver, case, Scenario())
    assert runs == [True, False] and results.get(result_key(case, Scenario())).seconds == 2

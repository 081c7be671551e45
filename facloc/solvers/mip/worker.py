"""Runs HiGHS as a program of its own, so that it can be stopped at any moment and can crash alone.

It reads pickled models from its parent and answers with (bound, values, finished) as they improve.
It imports nothing of facloc, to start quickly.
"""

import os
import pickle
import sys
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np


def solve(model: dict[str, Any], send: Callable[[float, Any, bool], None], stop: Callable[[], bool] = bool) -> None:
    """Solve one model, unless told to stop."""
    highs = highspy.Highs()
    for option, value in ({"output_flag": False, "threads": 1} | model["options"]).items():
        highs.setOptionValue(option, value)
    starts, columns, values = model["matrix"]
    sizes = (len(model["cost"]), len(starts) - 1, len(values), int(highspy.MatrixFormat.kRowwise), 1, 0.0)
    highs.passModel(*sizes, model["cost"], *model["bounds"], *model["sides"], starts, columns, values, model["whole"])
    if model["start"] is not None:
        highs.setSolution(len(model["start"][0]), *model["start"])
    reported = [0.0]

    def report_bound(event: Any) -> None:
        if stop():
            event.interrupt()
        if time.monotonic() > reported[0] + 0.1:
            reported[0] = time.monotonic()
            send(event.data_out.mip_dual_bound, None, False)

    highs.cbMipInterrupt.subscribe(report_bound)
    highs.cbMipImprovingSolution.subscribe(lambda event: send(-np.inf, np.array(event.data_out.mip_solution), False))
    highs.run()
    info = highs.getInfo()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        send(np.inf, None, True)
    elif info.primal_solution_status == highspy.kSolutionStatusFeasible:
        send(info.mip_dual_bound, np.array(highs.getSolution().col_value), True)
    else:
        send(-np.inf, None, True)


def main() -> None:
    """Answer until the parent hangs up."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must not get among the answers

    def send(bound: float, values: Any, finished: bool) -> None:
        try:
            pickle.dump((bound, values, finished), answers)
            answers.flush()
        except OSError:
            os._exit(0)

    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        solve(pickle.load(sys.stdin.buffer), send)


if __name__ == "__main__":
    main()

"""Many pairs of points, asked for in tables that the router will take."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from facloc.model.arrays import Floats, Ints
from facloc.router.osrm import Router, RouterError, TooBigError
from facloc.solvers.progress import Progress

MOST_POINTS = 100  # in one request, which is what osrm-routed takes unless it is told otherwise


class Answers(NamedTuple):
    """`km` and `minutes` are by pair, and NaN where there is no route. `moved_km` is by point."""

    km: Floats
    minutes: Floats
    moved_km: Floats


def ask(router: Router, spots: Floats, start: Ints, end: Ints, progress: Progress) -> Answers | None:
    """The routes for pairs of rows of `spots`, or None if it was cancelled. Raises `RouterError`."""
    answers = Answers(np.full(len(start), np.nan), np.full(len(start), np.nan), np.zeros(len(spots)))
    waiting = deque(_batches(np.arange(len(start)), start, end, MOST_POINTS))
    done = 0
    while waiting and not progress.cancelled:
        pairs = waiting[0]
        starts, row = np.unique(start[pairs], return_inverse=True)
        ends, column = np.unique(end[pairs], return_inverse=True)
        try:
            table = router.table(spots[starts], spots[ends], lambda: progress.cancelled)
        except TooBigError:
            if len(pairs) == 1:
                raise
            fewer = max((len(starts) + len(ends)) // 2, 2)
            waiting = deque(_batches(np.concatenate(waiting), start, end, fewer))
            continue
        except RouterError:
            if progress.cancelled:
                return None
            raise
        waiting.popleft()
        answers.km[pairs] = table.km[row, column]
        answers.minutes[pairs] = table.minutes[row, column]
        np.maximum.at(answers.moved_km, starts, table.start_moved_km)
        np.maximum.at(answers.moved_km, ends, table.end_moved_km)
        done += len(pairs)
        progress.fraction = done / len(start)
    return None if progress.cancelled else answers


def _batches(pairs: Ints, start: Ints, end: Ints, most_points: int) -> Iterator[Ints]:
    """Groups of pairs whose starts and ends together are at most so many points. Only ends in use are asked about."""
    for group in _grouped(pairs, start[pairs], most_points // 2):
        room = most_points - len(np.unique(start[group]))
        yield from _grouped(group, end[group], room)


def _grouped(pairs: Ints, point: Ints, most_points: int) -> list[Ints]:
    """The pairs, split so that each part has at most so many different points."""
    if not len(pairs):
        return []
    part = np.unique(point, return_inverse=True)[1] // most_points
    order = np.argsort(part, kind="stable")
    return np.split(pairs[order], np.flatnonzero(np.diff(part[order])) + 1)

"""The second stage of a search, where routes have fixed costs or each place has one supplier.

The first stage lets deliveries split at no charge, so a set of plants costs at least what it does there: its
*floor*. Here that stage's chain wanders on to collect sets. The one with the best *prospect* has its deliveries
annealed next, for longer each time; with each trial its prospect moves from its floor towards what was found.
"""

import math
from concurrent.futures import Executor
from contextlib import nullcontext
from itertools import cycle, islice

import numpy as np

from facloc.model.arrays import Ints
from facloc.model.problem import Flows, Plan
from facloc.solvers.annealing.assignments.trial import Draft, Start, Trials
from facloc.solvers.annealing.chain import Candidate, Mix
from facloc.solvers.annealing.chance import new_dice
from facloc.solvers.annealing.schedule import Schedule
from facloc.solvers.annealing.sizes.chain import SizeChain
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.incumbent import Incumbent, proves
from facloc.solvers.progress import Progress

ROUNDS = 5
FIRST_TRIAL = 4000  # work for each place; later trials of a set take the multiples in `EFFORT`
EFFORT = (1, 3, 9, 18, 27, 27, 27, 27)
TRUST = (
    0.25,
    0.4,
    0.55,
    0.7,
    0.8,
    0.88,
    0.94,
    0.98,
)  # by trials made: the share of a set's loss that is thought to be real
ROUND, MOST_WORK = 110, 120_000_000  # the work of a round, in first trials and at most
SETTING_UP = 100_000  # work that a trial takes before its first move
AT_ONCE = 4


class DeliverySearch:
    """Offers its plans to `best`. Trials that run at once share nothing, so threads cannot change the outcome."""

    def __init__(self, best: Incumbent, schedule: Schedule, threads: Executor, progress: Progress) -> None:
        assert isinstance(schedule.chain, SizeChain)
        self._best, self._schedule, self._threads, self._progress = best, schedule, threads, progress
        self._chain, self._trials = schedule.chain, Trials(best.problem, schedule.chain.arrays)
        self._first_trial = min(FIRST_TRIAL * (len(best.problem.demand) + 30), MOST_WORK // 12)
        self._tried: dict[bytes, Start] = {}
        self._waiting = {candidate.counts.tobytes(): candidate for candidate in schedule.pool}
        self._floor, self._cost, self._count = schedule.pool[0].cost, best.cost, 0

    def run(self) -> None:
        """Where sites have several sizes, plants follow the loads from then on if that does far better at first."""
        for _ in range(2):  # the first trials show the scale of temperature
            self._try(self._next(), free=False)
        fixed = self._cost
        self._try_other_sizes(AT_ONCE, 1)
        free, idle = self._cost < fixed - 0.3 * self._loss, 0
        for number in range(ROUNDS):
            if self._done or idle == 2:
                break
            work, before = min(ROUND * self._first_trial, MOST_WORK), self._count
            work = self._spend(work, free=True) if free else work
            if work > 0:
                self._wander()
                self._spend(work, free=False)
            idle = idle + 1 if self._count == before else 0
            self._try_other_sizes(2, 3.0 ** (number % 3))
            self._progress.fraction = (number + 1) / ROUNDS

    def _spend(self, work: int, free: bool) -> int:
        """Returns the work that is left when no set has a prospect."""
        while work > 0 and not self._done and (starts := self._next()):
            work -= self._try(starts, free)
        return work

    def _try_other_sizes(self, count: int, heat: float) -> None:
        if (self._trials.has_sizes or self._cost == math.inf) and not self._done:
            self._try([start._replace(trials=2) for start in self._leaders()[:count]], free=True, heat=heat)

    @property
    def _done(self) -> bool:
        return proves(max(self._schedule.proof, self._best.bound), self._cost) or self._progress.over

    @property
    def _loss(self) -> float:
        """About what it costs to make deliveries whole."""
        return float(np.clip(self._cost - self._floor, 2e-4 * self._floor, 0.05 * self._floor)) or 1.0

    def _leaders(self) -> list[Start]:
        return sorted(self._tried.values(), key=lambda start: (start.draft.cost, start.floor))

    def _wander(self) -> None:
        """Collect sets of plants from around the leaders."""
        chain, schedule = self._chain, self._schedule
        unit = max(self._loss / math.sqrt(schedule.guide.open_sites), schedule.unit)
        chain.focus(math.inf)
        homes = [schedule.pool[0].counts, *(start.counts for start in self._leaders()[:4])]
        for walk, home in enumerate(islice(cycle(homes), 12)):
            chain.go_to(home)
            for _ in range(80):
                chain.hold(unit * 0.5 ** (walk % 3), Mix(0.5), 60, 30_000, self._progress)
                found = Candidate(float(chain.state["cost"]), chain.plan.counts.copy())
                if chain.state["short"] == 0 and found.cost < self._cost and found.counts.tobytes() not in self._tried:
                    self._waiting[found.counts.tobytes()] = found
            if self._progress.over:
                break

    def _next(self) -> list[Start]:
        """The few with the best prospects, of those that might beat the best plan."""
        usual = min((start.draft.cost - start.floor for start in self._leaders()[:3]), default=0.0)
        usual = min(usual, self._loss)
        prospects = {key: found.cost + TRUST[0] * usual for key, found in self._waiting.items()}
        for key, start in self._tried.items():
            if start.trials < len(TRUST):
                prospects[key] = start.floor + TRUST[start.trials] * min(
                    start.draft.cost - start.floor, (1 + start.trials / 4) * self._loss
                )
        keys = [key for key in sorted(prospects, key=prospects.__getitem__) if not proves(prospects[key], self._cost)]
        starts = (self._tried.get(key) or self._start(self._waiting.pop(key).counts) for key in keys)
        return list(islice(filter(None, starts), AT_ONCE))

    def _start(self, counts: Ints) -> Start | None:
        """None if these plants cannot meet the demand."""
        chain = self._chain
        chain.go_to(counts)
        with chain.strictly() if chain.state["short"] else nullcontext():
            if chain.state["short"]:
                return None
            self._floor = min(self._floor, cost := float(chain.state["cost"]))
            return self._trials.start(chain.net, counts, cost)

    def _try(self, starts: list[Start], free: bool, heat: float = 1) -> int:
        """One trial from each start. Returns the work."""
        seed, cost, first = self._schedule.scenario.seed, self._cost, self._count
        heat, ceiling = (
            heat * (0.4 if free else 1) * self._loss / self._schedule.guide.open_sites,
            cost + 0.3 * self._loss,
        )
        works = [self._first_trial * EFFORT[start.trials] for start in starts]
        self._count += len(starts)

        def trial(number: int, start: Start, work: int) -> Draft:
            dice = new_dice(seed, 1000 + number)
            return self._trials.run(start, ceiling, free, heat * (1, 0.5, 2)[number % 3], work, dice, self._progress)

        for start, draft in zip(
            starts, list(self._threads.map(trial, range(first, self._count), starts, works)), strict=True
        ):
            settled = start.trials > 0 and math.isclose(draft.cost, start.draft.cost) and draft is not start.draft
            self._keep(start._replace(trials=start.trials + 1 + settled), start.draft)
            same = (draft.counts == start.counts).all()
            if known := self._tried.get(draft.counts.tobytes()) if same else self._start(draft.counts):
                self._keep(known if same else known._replace(trials=min(start.trials, 3)), draft)
            if draft.cost < self._cost:
                self._cost = draft.cost
                self._offer(draft)
        return sum(works) + SETTING_UP * len(starts)

    def _keep(self, start: Start, draft: Draft) -> None:
        known = self._tried.get(key := start.counts.tobytes(), start)
        cheapest = min(known.draft, draft, key=lambda one: one.cost)
        self._tried[key] = start._replace(draft=cheapest, trials=max(start.trials, known.trials))
        self._waiting.pop(key, None)

    def _offer(self, draft: Draft) -> None:
        problem, transport, listed = self._best.problem, self._trials.transport, self._chain.arrays.shortlist.sites
        site, place = (end[draft.arcs].astype(np.int64) for end in (transport.site, transport.place))
        flows = Flows(site, place, draft.amount / transport.demand[place] * problem.demand[place])
        self._best.offer(plan := Plan(draft.counts, flows).among(listed, len(problem.most)))
        if not problem.single_source:  # with the routes settled, the flows are a linear programme again
            sites = np.flatnonzero(plan.counts.any(axis=1))
            arcs = problem.arcs.leaving(sites)
            used = np.searchsorted(sites, plan.flows.origin) * len(problem.demand) + plan.flows.target
            settled = problem.at_sites(sites, arcs[(arcs.fixed_cost == 0) | np.isin(arcs.pairs, used)])
            self._best.offer(cheapest_flows(settled, plan.counts[sites]).plan.among(sites, len(problem.most)))

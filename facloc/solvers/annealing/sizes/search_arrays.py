"""What all chains of plant moves share: the sites, their neighbours, and the arcs worth keeping."""

import numpy as np

from facloc.compiling import Records
from facloc.model.arrays import Bools, Floats, Ints
from facloc.solvers.annealing.guide import Guide
from facloc.solvers.annealing.sizes.state import RULES, TIER, Sites
from facloc.solvers.flows.transport import Transport
from facloc.solvers.preparing.limits import plant_limit, site_limit, useful_most
from facloc.solvers.preparing.shortlist import Shortlist

COUNTS_RANKED = 6


class SizeArrays:
    """Read by all chains at once, and changed by none."""

    def __init__(self, shortlist: Shortlist, guide: Guide) -> None:
        self.shortlist, self.problem, self.guide = shortlist, shortlist.problem, guide
        self.transport = transport = Transport(self.problem, shortlist.arcs)
        self.worth = (guide.prices.worth + guide.prices.capacity_price.sum()) / transport.scale
        self.sites = self._sites()
        self.kept = _near_and_a_few_far(transport, guide.open_sites)
        self.count_regret = self._count_regret()

    def _sites(self) -> Sites:
        problem, transport, prices = self.problem, self.transport, self.guide.prices
        # The chain counts regret from "every site closed".
        regret = np.where(np.isfinite(prices.opening), np.clip(prices.opening, -prices.bound, prices.bound), 0)
        rules = np.zeros(1, RULES)
        choices = (problem.most - problem.least).sum(axis=1) > 0
        rules["demand"] = transport.demand.sum()
        rules["outside"] = min(choices[~problem.counted].sum() / max(choices.sum(), 1), 1.0)
        has_intakes = problem.tiers is not None and problem.tiers.places < len(problem.demand)
        intake = problem.tiers.intake if problem.tiers and has_intakes else problem.most[:, :0]
        rules["bound"] = prices.bound + np.maximum(-regret, 0).sum()
        rules["max_plants"], rules["max_sites"] = plant_limit(problem), site_limit(problem)
        rules["min_sites"] = problem.min_sites
        tables: tuple[np.ndarray, ...]
        tables = (transport.capacity, problem.plant_cost, problem.least, useful_most(problem), problem.standing)
        tables += (problem.closing_cost, intake, problem.must_open, *_neighbours(transport))
        return Sites._make([*(np.array(table, order="C") for table in tables), regret, rules, self._tiers()])

    def _tiers(self) -> Records:
        problem, transport, tiers = self.problem, self.transport, np.zeros(2, TIER)
        total, arcs, real = transport.demand[: transport.places].sum(), len(transport.site), problem.counted.sum()
        tiers["aim"], tiers["spare_price"] = total, self.guide.prices.capacity_price / transport.scale
        tiers["need"] = (
            np.floor(np.divide(problem.tiers.need, problem.total_demand) * total) if problem.tiers else (total, 0)
        )
        kinds = problem.most.shape[1] - bool(problem.tiers)
        tiers["first_kind"], tiers["kinds"] = (0, kinds), (kinds, bool(problem.tiers))
        tiers["first"], tiers["end"] = (arcs, arcs + real), (arcs + real, arcs + len(problem.most))
        return tiers

    def _count_regret(self) -> Floats:
        """By site, type and count above `least`."""
        prices, least = self.guide.prices, self.problem.least
        if not prices.lists_every_choice:
            return np.zeros((*least.shape, 1))
        above = np.minimum(prices.options.counts - least[:, None], COUNTS_RANKED - 1)
        by_type = [
            [prices.regret(above[:, :, kind] == count) for count in range(above.max() + 1)]
            for kind in range(above.shape[2])
        ]
        return np.ascontiguousarray(np.transpose(by_type, (2, 0, 1)))


def _neighbours(transport: Transport) -> tuple[np.ndarray, Ints]:
    """A site is like those that are cheap for the place that it is cheapest for. With no arc, it is like any."""
    sites, arcs = len(transport.capacity), len(transport.site)
    lowest, around = np.full(sites, np.inf), np.tile([arcs, arcs + sites], (sites, 1))
    real = transport.problem.counted
    cost = np.where(real[transport.site] & (transport.place >= transport.places), np.inf, transport.cost)
    np.minimum.at(lowest, transport.site, cost)
    home = np.flatnonzero((cost == lowest[transport.site]) & np.isfinite(cost))
    around[transport.site[home]] = transport.first[transport.place[home, None].astype(np.int64) + np.arange(2)]
    return np.r_[transport.site, np.argsort(~real, kind="stable").astype(np.uint32)], around


def _near_and_a_few_far(transport: Transport, open_sites: int) -> Bools:
    """Each place's nearest sites, and a few far ones to join clusters of places to each other.

    Leaving out the rest can only overstate a plan's cost; the final plan gets every arc.
    """
    sites, places, listed = len(transport.capacity), len(transport.demand), np.diff(transport.first)
    per_delivery = np.minimum(transport.limit, transport.capacity.max(axis=1)[transport.site])
    per_delivery = np.bincount(transport.place, per_delivery, places) / np.maximum(listed, 1)
    suppliers = np.minimum(transport.demand / np.maximum(per_delivery, 1), open_sites)  # that a place may need
    # Enough arcs for about seven open sites beyond those.
    near = np.minimum(np.maximum((suppliers + 7) * sites / open_sites, 11), listed).astype(np.int64)
    kept = np.arange(len(transport.place)) < (transport.first[:-1] + near)[transport.place]
    spread = (np.arange(3)[:, None] + (np.arange(places) * 0.618) % 1) / 3
    far = np.minimum(near * (listed / np.maximum(near, 1)) ** spread, listed - 1).astype(np.int64)
    kept[(transport.first[:-1] + far)[:, listed > 0]] = True
    return kept | ~transport.problem.counted[transport.site] | (transport.place >= transport.places)

"""Freight where no capacity can bind, so that each place simply takes its cheapest open site."""

from typing import NamedTuple

import numpy as np

from facloc.compiling import inner
from facloc.model.arrays import Floats, Ints
from facloc.solvers.annealing.sizes.state import Chain


class Nearest(NamedTuple):
    """`first` and `second` are what each place pays at its two cheapest open sites; infinite where there is none."""

    freight: Floats  # by site and place, for the whole demand; a last row of infinities stands for no site
    ranked: Ints  # by place: the sites, cheapest first
    first: Floats
    second: Floats


@inner
def _changed_sites(chain: Chain) -> tuple[int, int]:
    """The site that the move being built adds to, and the one that it leaves empty."""
    opened = closed = len(chain.plants_at)
    for step in chain.move[: chain.state[0].steps]:
        if step.sign > 0:
            opened = int(step.site)
        elif chain.plants_at[step.site] == 0:
            closed = int(step.site)
    return opened, closed


@inner
def freight_after(nearest: Nearest, chain: Chain) -> float:
    """After a move that adds at most one plant and removes at most one."""
    opened, closed = _changed_sites(chain)
    total = 0.0
    for place in range(len(nearest.first)):
        first, second = nearest.first[place], nearest.second[place]
        total += min(second if nearest.freight[closed, place] <= first else first, nearest.freight[opened, place])
    return total


@inner
def rank_again(nearest: Nearest, chain: Chain) -> None:
    """Take in the move being built, for the places whose two cheapest sites it may have changed."""
    opened, closed = _changed_sites(chain)
    for place in range(len(nearest.first)):
        if min(nearest.freight[opened, place], nearest.freight[closed, place]) <= nearest.second[place]:
            first = second = np.inf
            for rank in range(len(chain.plants_at)):
                site = nearest.ranked[place, rank]
                if chain.plants_at[site]:
                    if first < np.inf:
                        second = nearest.freight[site, place]
                        break
                    first = nearest.freight[site, place]
            nearest.first[place], nearest.second[place] = first, second

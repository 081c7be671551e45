"""Rows that make a proof quick where sites hold several plants."""

from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import linkage

from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.problem import Problem
from facloc.solvers.mip.model import Model
from facloc.solvers.mip.plants import Plants

LARGEST = 30_000_000  # nodes × flow variables; beyond it the rows take seconds to build


class Movement(NamedTuple):
    """The flow variables, seen as moving goods between nodes that can be grouped."""

    columns: Ints
    amount: Floats  # what a value of 1 stands for
    tail: Ints
    head: Ints
    site_node: Ints
    demand: Floats  # by node
    distance: Floats


def add_clusters(model: Model, problem: Problem, plants: Plants, movement: Movement) -> list[tuple[Ints, Bools]]:
    """For each cluster of a tree: capacity inside + inflow ≥ demand inside. Returns their variables and sites.

    The rows are implied. What helps is that each cluster's plant counts are whole variables, on
    which HiGHS can branch and round.
    """
    nodes, clusters = len(movement.demand), []
    distance = np.minimum(movement.distance, movement.distance.T)
    distance = np.minimum(distance, 2 * distance.max(where=np.isfinite(distance), initial=1))
    inside, kinds = list(np.eye(nodes, dtype=np.bool_)), np.arange(plants.counts.shape[1])
    for one, other in linkage(distance[np.triu_indices(nodes, 1)], "average")[:, :2].astype(int):
        inside.append(cluster := inside[one] | inside[other])
        sites, entering = cluster[movement.site_node], cluster[movement.head] & ~cluster[movement.tail]
        if not sites.any():
            continue
        totals = model.variables(0, problem.least[sites].sum(0), plants.most[sites].sum(0), whole=True)
        model.rows(len(kinds), (kinds, totals, -1), (kinds, plants.counts[sites], 1), at_least=0, at_most=0)
        inflow = (0, movement.columns[entering], movement.amount[entering])
        made = (0, totals, plants.capacity[sites].max(axis=0))
        model.rows(1, made, inflow, at_least=movement.demand[cluster].sum() * (1 - 1e-11))
        clusters.append((totals, sites))
    return clusters

"""Cases and problems that several tests share, and solvers that owe nothing to ours."""

import copy
import csv
import io
import itertools
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy.optimize import linprog

from benchmarks.textbook import textbook_optimum
from facloc import Scenario, solve
from facloc.analysis.study import Study
from facloc.case.read import case_from_files, case_from_grids
from facloc.model.arcs import TERMS, ArcList
from facloc.model.problem import Problem
from facloc.solvers.annealing.anneal import search
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.progress import Progress

DATA = Path(__file__).parent / "data"
SHARED = Path(__file__).parents[2] / "shared"
SPAIN_OPTIMUM = 15_562_505.78

# A ──10 km── B ──20 km── C, with demands of 6, 3 and 1 and a year of one day.
# One large plant at A costs 100 + 3 × 10 + 1 × 30 = 160; at B, 100 + 6 × 10 + 1 × 20 = 180.
# Three small ones (two at A, one at B) cost 180 + 20; a large and a small, at least 160 + 30.
LINE = {
    "places": "name,lat,lon,demand\nA,40,0,6\nB,40,0.1,3\nC,40,0.3,1",
    "plant_types": "name,capacity,max_per_site,cost_build,cost_run\nsmall,4,2,20,40\nlarge,10,1,30,70",
    "links": "from,to,km\nA,B,10\nB,C,20",
    "settings": "key,value\ndays_per_year,1",
}


def line_case(**tables):
    return copy.copy(_from_grids(**LINE | tables))


@cache
def _from_grids(**tables):
    return case_from_grids({name: list(csv.reader(io.StringIO(text))) for name, text in tables.items()})


# A factory, two depots and three places, for a year. A unit costs 1 at F, 1 to bring in and 1 to handle.
# Today: Old costs 40, and A 6 × (3 + 2), B 3 × (3 + 2) and C, straight from F, 1 × (1 + 2): 88 in all.
# With New instead: 10, and 10.5 to close Old; A 6 × (3 + 1), B 3 × (3 + 3) and C 3: 65.5.
DEPOTS = {
    "places": "name,demand\nA,6\nB,3\nC,1",
    "sites": "name,capacity,fixed_cost,unit_cost,existing,may_close,closing_cost\nOld,9,40,1,1,yes,10.5\nNew,9,10,1,,,",
    "sources": "name,capacity,unit_cost\nF,12,1",
    "inbound": "from,to,unit_cost\nF,Old,1\nF,New,1",
    "lanes": "from,to,unit_cost,km\nOld,A,2,20\nOld,B,2,20\nNew,A,1,10\nNew,B,3,30\nF,C,2,50",
    "settings": "key,value\nperiod,year\nplant_name,depot\nunit,pallets",
}


def case_of(**tables):
    return copy.copy(_from_files(**tables))


@cache
def _from_files(**tables):
    """Many tests read the same tables. A case hands out only copies of its own, so they can share it."""
    return case_from_files([(f"{name}.csv", text.encode()) for name, text in tables.items() if text])


def depot_case(**tables):
    return case_of(**DEPOTS | tables)


def study_of(case, **choices):
    scenario = Scenario(**choices)
    return Study(case, scenario, solved_once(case, scenario))


@cache
def solved_once(case, scenario):
    """For tests of what is made from a plan. Equal cases and scenarios give equal results, as other tests show."""
    return solve(case, scenario)


def write_case(folder, **tables):
    folder.mkdir(exist_ok=True)
    for name, text in (LINE | tables).items():
        (folder / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


RULES = ("max_plants", "open", "closed", "existing", "distance", "route_capacity", "route_cost", "single_source")
RULES += ("max_sites", "min_sites")


def arc_table(problem, term="cost"):
    """One term of the arcs, by site and place."""
    arcs = problem.arcs.leaving(np.arange(problem.arcs.shape[0]))
    return arcs.table(getattr(arcs, term), TERMS[term])


def random_problem(seed, sites=5, places=7, types=2, rules=()):
    dice = np.random.default_rng(seed)
    money, amount = 10.0 ** dice.integers(-2, 7), 10.0 ** dice.integers(-2, 4)
    demand = dice.uniform(1, 10, places).round(2)
    capacity = np.tile(np.sort(dice.uniform(0.15, 0.6, types) * demand.sum()).round(1), (sites, 1))
    km = np.linalg.norm(dice.random((sites, 1, 2)) - dice.random((places, 2)), axis=2)
    shape, pairs = (sites, types), (sites, places)
    least, most = np.zeros(shape, np.int64), dice.integers(1, 3, shape)
    if "existing" in rules:
        least[2, 0] = 1
    if "closed" in rules:
        most[1] = 0
    plant_cost = money * dice.uniform(0.8, 1.2, shape) * 3 * capacity**0.8
    arcs = ArcList.from_tables(
        np.where((km > 0.6) & ("distance" in rules), np.inf, km * dice.choice([1, 5]) * money / amount),
        capacity=np.where(
            (dice.random(pairs) < 0.5) & ("route_capacity" in rules), dice.uniform(0, 8, pairs) * amount, np.inf
        ),
        fixed_cost=money * dice.uniform(0, 8, pairs) * (dice.random(pairs) < 0.6) * ("route_cost" in rules),
        km=km,
    )
    return replace(
        Problem.plain(demand * amount, capacity * amount, plant_cost, arcs),
        least=least,
        most=most,
        standing=least,
        must_open=(np.arange(sites) == 0) & ("open" in rules),
        max_plants=int(dice.integers(2, 5)) if "max_plants" in rules else None,
        max_sites=int(dice.integers(2, 4)) if "max_sites" in rules else None,
        min_sites=int(dice.integers(2, 5)) if "min_sites" in rules else 0,
        single_source="single_source" in rules,
    )


def annealed(problem, **choices):
    """The default method without its finish by HiGHS, which would hide a weak search on a small problem."""
    best = Incumbent(problem, progress := Progress())
    search(best, Scenario(**choices), progress)
    return best.found


def tune(monkeypatch, tuning, **values):
    """Other values in a class of tuning values, for every module that reads it outside a kernel."""
    for module in [module for name, module in sys.modules.items() if name.startswith("facloc.solvers")]:
        for name in [name for name, value in vars(module).items() if value is tuning]:
            monkeypatch.setattr(module, name, tuning._replace(**values))


def uncapacitated(problem):
    return replace(problem, capacity=np.full(problem.capacity.shape, problem.demand.sum()))


def linprog_freight(problem, supply):
    """The cheapest flows, or infinity."""
    sites, places = problem.arcs.shape
    allowed = np.isfinite(arc_table(problem))
    cost = np.where(allowed, arc_table(problem), 0) * problem.demand
    answer = linprog(
        cost.ravel() / (cost.max() or 1),
        np.kron(np.eye(sites), problem.demand / problem.demand.mean()),
        supply / problem.demand.mean(),
        np.tile(np.eye(places), sites),
        np.ones(places),
        [
            (0, min(limit, 1))
            for limit in (np.where(allowed, arc_table(problem, "capacity"), 0) / problem.demand).ravel()
        ],
    )
    return answer.fun * (cost.max() or 1) if answer.success else np.inf


def brute_force(problem):
    """The optimum over every set of plants."""
    best = np.inf
    for choice in itertools.product(*map(range, problem.least.ravel(), problem.most.ravel() + 1)):
        counts = np.reshape(choice, problem.least.shape)
        plants, supply = (counts * problem.plant_cost).sum(), (counts * problem.capacity).sum(axis=1)
        if plants < best and supply.sum() >= problem.demand.sum():
            best = min(best, plants + linprog_freight(problem, supply))
    return best


def independent_optimum(problem):
    return textbook_optimum(problem, unit=problem.plant_cost.max())[1]


# Two clinics and three areas, in minutes, for a year. North alone takes 6 × 10 + 3 × 20 + 1 × 50 = 170 patient-minutes,
# South alone 6 × 30 + 3 × 15 + 1 × 25 = 250, and both 60 + 45 + 25 = 130.
CLINICS = {
    "places": "name,demand\nA,6\nB,3\nC,1",
    "sites": "name\nNorth\nSouth",
    "lanes": "from,to,minutes\nNorth,A,10\nNorth,B,20\nNorth,C,50\nSouth,A,30\nSouth,B,15\nSouth,C,25",
    "settings": "key,value\nperiod,year\nunit,patients",
}


def clinic_case(**tables):
    return case_of(**CLINICS | tables)


# Sardinia is an island, and the only site is on the mainland.
ISLAND = "name,lat,lon,demand,candidate\nRoma,41.89,12.48,9,yes\nFirenze,43.77,11.25,3,no\nCagliari,39.22,9.12,2,no"

"""How close the methods get to proven optima."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.instances import Known, made_up_country, p_medians, published, reference_case, reference_cases
from benchmarks.report import above, row, table
from facloc import Case, Result, Scenario, solve
from facloc.model.arcs import ArcList
from facloc.model.checker import verify
from facloc.model.problem import Problem
from facloc.model.rules import with_rules
from facloc.solvers.progress import Progress
from facloc.solvers.solve import METHODS, solve_instance

# The paper's Table 1: customers → {candidate sites: efficiency}.
TABLE_ONE = {
    5: {5: 0.9899, 10: 0.9966, 15: 0.9989, 20: 0.9977},
    10: {10: 0.9962, 15: 0.9929, 25: 0.9957, 30: 0.9912},
    15: {15: 0.9924, 25: 0.9985, 35: 0.9963, 40: 0.9796},
    20: {20: 0.9919, 25: 0.9847, 35: 0.9863, 40: 0.9895},
    25: {25: 0.9911, 30: 0.9884, 35: 0.9943, 40: 0.9886},
    30: {30: 0.9891, 40: 0.9920, 50: 0.9881, 60: 0.9866},
    35: {35: 0.9904, 40: 0.9906, 50: 0.9898, 60: 0.9923},
    40: {40: 0.9857, 45: 0.9943, 50: 0.9917, 60: 0.9862},
}


def run(known: Known, threads: int | None = None, **choices: object) -> Result:
    """Solve as `facloc solve` would."""
    scenario = Scenario(**choices)
    return solve_instance(with_rules(known.instance, scenario), scenario, Progress(threads))


def _summarise(name: str, runs: list[tuple[Known, Result]]) -> None:
    if runs:
        excess = [known.excess(result.cost) for known, result in runs]
        bound = max(-known.excess(result.lower_bound) for known, result in runs)
        hits = f"{sum(percent < 1e-3 for percent in excess)} of {len(runs)}"
        row(
            name,
            hits,
            above(np.mean(excess).item()),
            above(max(excess)),
            f"{max(bound, 0):.2f}%",
            f"{max(r.seconds for _, r in runs):.1f} s",
        )


_SUMMARY = ("Within 0.001%", "Mean above optimum", "Worst", "Bound below optimum, worst", "Slowest")


def cases(_: Path) -> None:
    """Default annealing on the reference cases, over ten seeds."""
    table("Case", *_SUMMARY)
    for known in reference_cases("mexico", "italy", "spain"):
        _summarise(known.name, [(known, run(known, seed=seed)) for seed in range(10)])


_BESIDE_EXACT = ("Exact method's gap", "Annealing above its plan, mean of 3 seeds", "Slowest")


def _beside_exact(case: Case, **rules: object) -> tuple[str, str, str]:
    best = solve(case, Scenario(method="exact", time_limit=30, **rules))
    runs = [solve(case, Scenario(seed=seed, **rules)) for seed in (1, 2, 3)]
    excess = np.mean([result.cost or np.inf for result in runs]) / (best.cost or np.inf) - 1
    return f"{best.gap:.4%}", f"{excess:.4%}", f"{max(result.seconds for result in runs):.1f} s"


def countries(_: Path) -> None:
    """Default annealing on made-up countries, against what the exact method reaches in 30 s."""
    table("Places", "Links", *_BESIDE_EXACT)
    for seed, places in enumerate((40, 60, 80, 100, 125, 150)):
        row(places, "yes" if seed % 2 else "no", *_beside_exact(made_up_country(seed, places, links=seed % 2 == 1)))


def rules(_: Path) -> None:
    """The same for Mexico under a rule."""
    table("Rule", *_BESIDE_EXACT)
    for flag, rule in (
        ("--max-plants 96", {"max_plants": 96}),
        ("--close Monterrey", {"close": ["Monterrey"]}),
        ("--max-km 450", {"max_km": 450}),
        ("--max-km 200", {"max_km": 200}),
        ("--single-source", {"single_source": True}),
    ):
        row(f"`{flag}`", *_beside_exact(reference_case("mexico"), **rule))


def proof(_: Path) -> None:
    """The exact method on the reference cases."""
    table("Case", "Status", "Cost", "Time")
    for known in reference_cases("mexico", "italy"):
        result = run(known, method="exact", time_limit=120)
        row(known.name, result.status, f"{result.cost:,.2f}", f"{result.seconds:.1f} s")


def public(data: Path) -> None:
    """Default annealing on the public instances."""
    table("Set", *_SUMMARY)
    for name, family, pattern in (
        ("OR-Library", "orlib", ""),
        ("Klose and Görtz, medium", "klose", "T[25]00"),
        ("Klose and Görtz, 1500 × 300", "klose", "T1500"),
        ("Avella and Boccia, 300 × 300", "tbed", ""),
        ("Holmberg, `--single-source`", "holmberg", ""),
        ("Delmaire and Yang, `--single-source`", "single_source", ""),
    ):
        instances, whole = published(data, family, pattern), family in ("holmberg", "single_source")
        _summarise(name, [(known, run(known, single_source=whole)) for known in instances])
    medians = p_medians(data)
    _summarise("OR-Library p-median", [(k, run(k, max_plants=k.instance.problem.max_plants)) for k in medians])


def table_one_problem(sites: int, customers: int, seed: int) -> Problem:
    """From the paper's distributions; it gives no capacities, so there are none."""
    dice = np.random.default_rng([sites, customers, seed])
    demand = dice.uniform(10, 100, customers)
    fixed_costs, freight = dice.uniform(100, 500, sites), dice.uniform(40, 200, (sites, customers))
    return Problem.plain(demand, np.full(sites, demand.sum()), fixed_costs, ArcList.from_tables(freight))


def efficiencies(sites: int, customers: int, instances: int = 100) -> tuple[float, float]:
    """The paper's measure, 1 - (cost - optimum) / optimum, for `paper` and for `anneal`."""
    costs = []
    for seed in range(instances):
        problem = table_one_problem(sites, customers, seed)
        plans = (
            METHODS[method](problem, Scenario(seed=seed), Progress(1)).plan
            for method in ("khumawala", "paper", "anneal")
        )
        costs.append([verify(problem, plan).total if plan else np.inf for plan in plans])
    optimum, by_paper, by_anneal = np.transpose(costs)
    return float(np.mean(2 - by_paper / optimum)), float(np.mean(2 - by_anneal / optimum))


def table1(_: Path) -> None:
    """The paper's Table 1, 100 instances a cell, with optima from `khumawala`."""
    table("Customers n", "Sites m", "Printed in the paper", "`paper`", "`anneal`")
    cells = [(sites, customers) for customers, by_sites in TABLE_ONE.items() for sites in by_sites]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for (sites, customers), ours in zip(cells, pool.map(efficiencies, *zip(*cells, strict=True)), strict=True):
            row(customers, sites, f"{TABLE_ONE[customers][sites]:.4f}", *(f"{value:.5f}" for value in ours))

"""How many: cost and service against the number of sites, and cost against the share within reach."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from facloc.analysis import service
from facloc.analysis.relevance import applicable, leading, plants_are_free
from facloc.analysis.study import Study
from facloc.case.case import Case
from facloc.case.sites import sites_of
from facloc.model.result import Result
from facloc.model.scenario import Scenario

MOST_POINTS = 12
FLAT = 0.05  # of the cost: a site that saves more is no sign that gains have flattened
QUICK_PAIRS = 250_000  # sites times places
_SHARES = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99, 0.995, 1.0)


class Curve(NamedTuple):
    """`field` is max_sites or cover. `points` has, by scenario with a plan: value, cost, sites and mean_length."""

    field: str
    case: Case
    scenarios: Sequence[Scenario]
    points: pd.DataFrame

    @classmethod
    def of(cls, field: str, case: Case, scenarios: Sequence[Scenario], results: dict[int, Result]) -> "Curve":
        """From the results that there are."""
        studies = {
            n: Study(case, scenarios[n], result) for n, result in sorted(results.items()) if result.cost is not None
        }
        rows = [
            (getattr(s.scenario, field), s.cost, s.result.indicators["sites"], service.mean(s))
            for s in studies.values()
        ]
        points = pd.DataFrame(rows, list(studies), ["value", "cost", "sites", "mean_length"])
        return cls(field, case, scenarios, points)

    @property
    def has_lowest(self) -> bool:
        """Whether more sites end up costing more."""
        return self.field == "max_sites" and self.points["cost"].iloc[-1] > self.points["cost"].min() * (1 + 1e-9)

    @property
    def savings(self) -> pd.Series:
        """By point: what each further site saves, on the way to the next point. The last has NaN."""
        return -self.points["cost"].diff(-1) / self.points["value"].diff(-1)

    @property
    def marked(self) -> int:
        """The cheapest point if the curve turns up again, and otherwise the knee: the furthest below the chord.

        Where sites after the knee still save much, it is the point from which none does, or else the last.
        """
        value, cost = self.points["value"], self.points["cost"]
        if self.has_lowest or len(cost) < 3:
            return int(cost.idxmin())
        knee = int((cost - np.interp(value, value.iloc[[0, -1]], cost.iloc[[0, -1]])).idxmin())
        if self.field != "max_sites":
            return knee
        after_a_large_saving = (self.savings > FLAT * cost).shift(fill_value=False)
        return max([knee, *self.points.index[after_a_large_saving]])


def by_sites(study: Study) -> list[Scenario]:
    """From one site if the plan has few, and otherwise around its number. Service is a result here, and no promise."""
    if "max_sites" not in applicable(study.case):
        return []
    now, possible = int(study.result.indicators["sites"]), len(sites_of(study.case).names)
    first, last = (1, max(MOST_POINTS * (now > 3), 8)) if now < MOST_POINTS - 1 else (0.6 * now, 1.4 * now)
    counts = np.unique(np.linspace(first, last, min(int(last), MOST_POINTS)).round()).astype(int)
    counts[np.abs(counts - now).argmin()] = max(now, 1)
    exactly, base = not plants_are_free(study.case), study.scenario.but(as_today=False, max_plants=None, cover=None)
    return [base.but(max_sites=n, min_sites=n if exactly else None) for n in counts.tolist() if n <= possible]


def by_cover(study: Study) -> list[Scenario]:
    """At the scenario's reach, or else at a round length that leaves some demand outside."""
    if "cover" not in applicable(study.case, study.scenario) or not service.is_known(study):
        return []
    if (reach := study.scenario.reach) is None:
        bands = service.bands(study)
        reach = float(f"{bands['length'][(bands['share'] - 0.8).abs().idxmin()]:.10g}")
    now = 0.75 * (study.scenario.cover or 0) or service.share_within(study, reach)
    shares = [*[share for share in _SHARES if share <= now][-1:], *[share for share in _SHARES if share > now]]
    shares = shares if len(shares) <= 7 else [*shares[:6], 1.0]
    return [study.scenario.but(reach=reach, cover=share, as_today=False) for share in shares] * (len(shares) > 1)


def families(study: Study) -> dict[str, list[Scenario]]:
    """The scenarios of each curve that applies."""
    return {
        field: found for field, found in (("max_sites", by_sites(study)), ("cover", by_cover(study))) if len(found) > 1
    }


def are_quick(case: Case) -> bool:
    """Whether to work the curves out unasked: in a distribution study of moderate size."""
    return "max_sites" in leading(case) and len(sites_of(case).names) * case.rows("places") <= QUICK_PAIRS


def curves_of(study: Study, solve: Callable[[list[Scenario]], Sequence[Result]]) -> list[Curve]:
    """Those with at least two points. `solve` may return nothing."""
    made = (Curve.of(f, study.case, each, dict(enumerate(solve(each)))) for f, each in families(study).items())
    return [curve for curve in made if len(curve.points) > 1]

"""Published planning problems. They are not part of the project, so these tests skip where they are absent."""

import csv
import re

import pytest

from facloc import load_case, solve
from facloc.analysis.study import Study
from facloc.figures.slides import briefing
from facloc.model.links import from_query
from tests.samples import SHARED

JOBS = SHARED / "jobs"
LINES = list(csv.reader((JOBS / "expected.csv").read_text().splitlines()))[1:] if JOBS.is_dir() else []


@pytest.mark.skipif(not LINES, reason="the published problems are not here")
def test_each_is_proven_at_its_published_cost_and_told_in_good_english():
    for name, flags, cost in LINES:
        query = {flag: values or ["1"] for flag, *values in map(str.split, flags.split("--")[1:])}
        result = solve(case := load_case(JOBS / name), scenario := from_query(query))
        expected = ("infeasible", None) if cost == "infeasible" else ("optimal", pytest.approx(float(cost), abs=0.01))
        assert (result.status, result.cost) == expected, (name, flags)
        if result.cost is not None:
            study = Study(case, scenario, result)
            slide, plant = briefing.recommendation(study), re.escape(case.settings.plant_name)
            said = " | ".join([slide.title, *slide.points, *(" ".join(figure) for figure in slide.figures)])
            slips = rf"\b(\d+) \w+ at \1 sites?|\b([2-9]|\d\d+) {plant}\b|\b1 {plant}s|Capacity used 0\.|\bnan\b"
            assert not re.search(slips, said), (name, flags, said)

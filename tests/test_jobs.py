"""Published planning problems. They are not part of the project, so these tests skip where they are absent."""

import csv

import pytest

from facloc import load_case, solve
from facloc.model.links import from_query
from tests.samples import SHARED

JOBS = SHARED / "jobs"
LINES = list(csv.reader((JOBS / "expected.csv").read_text().splitlines()))[1:] if JOBS.is_dir() else []


@pytest.mark.skipif(not LINES, reason="the published problems are not here")
def test_each_is_proven_at_its_published_cost():
    for name, flags, cost in LINES:
        query = {flag: values or ["1"] for flag, *values in map(str.split, flags.split("--")[1:])}
        result = solve(load_case(JOBS / name), from_query(query))
        expected = ("infeasible", None) if cost == "infeasible" else ("optimal", pytest.approx(float(cost), abs=0.01))
        assert (result.status, result.cost) == expected, (name, flags)

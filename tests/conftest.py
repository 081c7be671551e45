import os

import pytest
from hypothesis import HealthCheck, settings

from facloc import Scenario, load_case, solve
from facloc.analysis.study import Study
from tests.samples import DATA

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["FACLOC_SOLVE_AHEAD"] = "0"  # or every page would keep a core busy


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own data folder."""
    monkeypatch.setenv("FACLOC_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def spain():
    return load_case(DATA / "spain")


@pytest.fixture(scope="session")
def mexico():
    case, scenario = load_case(), Scenario(moves=200)
    return Study(case, scenario, solve(case, scenario))

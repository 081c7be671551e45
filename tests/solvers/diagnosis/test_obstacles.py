import pytest

from facloc import Scenario, solve
from tests.samples import line_case

ONLY_A_AND_B = "name,lat,lon,demand,candidate\nA,40,0,6,yes\nB,40,0.1,3,yes\nC,40,0.3,1,no"


@pytest.mark.parametrize(
    ("tables", "choices", "named"),
    [
        ({}, {"demand": {"A": 900}}, "Demand is 64 a day and the most that can be built is 54, so 10 a day"),
        ({"places": ONLY_A_AND_B, "links": "from,to,km\nA,B,10"}, {}, "C cannot be supplied"),
        ({}, {"demand": {"C": 1900}, "max_km": 15}, "Demand in C is 20 a day and the most that can get there is 18"),
        ({}, {"withdraw": ["large"], "max_plants": 2}, "at least 3 plants are needed"),
        ({}, {"demand": {"A": 400}, "max_sites": 1}, "(max-sites) is too low: at least 2 sites are needed"),
        ({}, {"max_km": 5, "max_sites": 2}, "(max-sites) is too low: at least 3 sites are needed"),
        ({"places": ONLY_A_AND_B}, {"min_sites": 3}, "(min-sites) is too high: only 2 can be used"),
        ({}, {"min_sites": 3, "max_plants": 2}, "(min-sites) is too high: max-plants allows only 2"),
        ({}, {"demand": {"A": 300}, "single_source": True}, "no site in reach is large enough for A"),
        ({"existing": "place,type,count\nB,small,1"}, {"close": ["B"]}, "B must be open"),
    ],
)
def test_an_impossible_scenario_says_why(tables, choices, named):
    result = solve(line_case(**tables), Scenario(**choices))
    assert (result.status, result.cost) == ("infeasible", None)
    assert named in result.message


def test_demand_that_fills_every_plant_exactly_can_be_met():
    assert solve(line_case(), Scenario(demand={"A": 400, "B": 500, "C": 500})).indicators["capacity_used"] == 1

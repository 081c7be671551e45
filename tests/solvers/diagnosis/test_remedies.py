import pytest

from facloc import Scenario, load_case, solve
from tests.samples import case_of, depot_case, line_case


@pytest.mark.parametrize(
    ("choices", "advice"),
    [
        ({"max_plants": 1, "max_km": 5}, "at least 3 plants are needed"),
        ({"max_plants": 1, "max_km": 5}, "(max-km) of 20 km works"),
        ({"close": ["C", "A"], "max_km": 15}, "Reopening C works"),
        ({"close": ["C"], "close_link": ["B~C"]}, "Reopening B – C works"),
        ({"demand": {"A": 900}}, "A capture of 84.3% can be met"),
        ({"demand": {"A": 300}, "single_source": True}, "(no single-source) works"),
        ({"demand": {"B": 100, "C": 500}, "max_plants": 2, "single_source": True}, "at least 3 plants are needed"),
    ],
)
def test_rules_that_cannot_be_met_come_with_the_nearest_value_that_works(choices, advice):
    result = solve(line_case(), Scenario(**choices))
    assert result.status == "infeasible" and advice in result.message


def test_the_number_of_plants_that_mexico_is_said_to_need_is_enough():
    assert solve(load_case(), Scenario(max_plants=90)).message.count("at least 94 plants are needed") == 1
    assert solve(load_case(), Scenario(max_plants=94, moves=50)).indicators["plants"] == 94


@pytest.mark.parametrize("choices", [{"max_plants": 93}, {"max_sites": 8}])
def test_a_limit_that_binds_draws_no_advice_about_capture(choices):
    result = solve(load_case(), Scenario(**choices))
    assert result.status == "infeasible" and "is too low" in result.message and "capture" not in result.message


BARE = "name,x,y,demand\nA,0,0,1\nB,100,0,1\nC,200,0,1"


def test_a_bare_list_with_no_plan_gets_advice_and_is_not_asked_for_a_limit_that_it_has():
    result = solve(case_of(places=BARE), Scenario(max_sites=3, max_km=10, close=["C"]))
    assert result.status == "infeasible" and "Reopening C works" in result.message


def test_rules_that_bind_only_together_are_named_together_and_no_other_is():
    case = case_of(places=BARE, sites="name,capacity\nA,2.5\nB,2.5")
    result = solve(case, Scenario(max_sites=1, max_km=10, max_use=0.9, single_source=True))
    assert result.message.endswith("Dropping max-sites and max-km together works.")


def test_advice_calls_plants_what_the_case_does():
    message = solve(depot_case(), Scenario(max_plants=1, max_use=0.6)).message
    assert "The limit of 1 depot (max-plants) is too low: at least 2 depots are needed" in message
    assert "A limit of 2 depots (max-plants) works" in message

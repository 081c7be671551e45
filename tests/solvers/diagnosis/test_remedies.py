import pytest

from facloc import Scenario, load_case, solve
from tests.samples import line_case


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

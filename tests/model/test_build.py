import numpy as np
import pytest

from facloc import InputError, Scenario
from facloc.model.build import build
from tests.samples import LINE, arc_table, line_case

BY_SEA = "from,to,km,mode\nA,B,10,road\nB,C,20,road\nA,C,12,sea"
METRO = "name,lat,lon,demand,metro\nA,40,0,300,yes\nB,40,0.1,3,no\nC,40,0.3,1,no"


def problem_of(choices=None, **tables):
    return build(line_case(**tables), Scenario(**choices or {})).problem


def test_freight_is_rate_times_days_times_path():
    problem = problem_of({"freight": 0.5, "capture": 0.1}, settings="key,value\ndays_per_year,200")
    assert arc_table(problem)[0].tolist() == [0, 1000, 3000]
    assert problem.demand == pytest.approx([0.6, 0.3, 0.1])


@pytest.mark.parametrize(
    ("choices", "cost", "km"),
    [
        ({}, 24, 12),
        ({"sea": 3}, 30, 30),
        ({"sea": 3, "sea_route": {"c~a": 1}}, 12, 12),
        ({"close_link": ["C~A"]}, 30, 30),
    ],
)
def test_goods_go_by_sea_only_while_that_is_cheaper(choices, cost, km):
    problem = problem_of(choices, links=BY_SEA)
    assert (arc_table(problem)[0, 2], arc_table(problem, "km")[0, 2]) == (cost, km)


def test_longest_delivery_counts_real_kilometres():
    assert arc_table(problem_of({"max_km": 12}, links=BY_SEA)).tolist() == [
        [0, 10, 24],
        [10, 0, np.inf],
        [24, np.inf, 0],
    ]


def test_without_links_distance_is_the_great_circle_with_a_detour():
    problem = problem_of(links="", places="name,lat,lon,demand\nA,0,0,1\nB,1,0,1")
    assert arc_table(problem)[0, 1] == pytest.approx(1.25 * 6371 * np.pi / 180)


def test_the_shorter_of_two_links_between_the_same_places_counts():
    assert arc_table(problem_of(links=LINE["links"] + "\nB,A,4\nA,A,1"))[0].tolist() == [0, 4, 24]


def test_cost_factor_scales_the_items_but_not_the_haul():
    problem = problem_of(
        places="name,lat,lon,demand,cost_factor\nA,40,0,6,2\nB,40,0.1,3,\nC,40,0.3,1,1",
        mills="name,place\nM,C",
        settings=LINE["settings"] + "\ninput_per_unit,0.5",
    )
    assert problem.plant_cost[:, 1].tolist() == [200 + 0.5 * 10 * 30, 100 + 0.5 * 10 * 20, 100]


def test_a_metro_has_forced_large_plants_and_the_usual_options_on_top():
    problem = problem_of({"capture": 0.1}, places=METRO)
    assert (problem.least[0].tolist(), problem.most[0].tolist()) == ([0, 3], [2, 4])


def test_closing_a_metro_lifts_its_forced_plants():
    problem = problem_of({"capture": 0.1, "close": ["a"]}, places=METRO)
    assert not problem.least.any() and not problem.most[0].any()


def test_withdrawing_the_largest_size_forces_the_next_and_keeps_what_stands():
    problem = problem_of({"capture": 0.1, "withdraw": ["large"]}, places=METRO, existing="place,type,count\nB,large,2")
    assert (problem.least.tolist(), problem.most.tolist()) == ([[8, 0], [0, 2], [0, 0]], [[10, 0], [2, 2], [2, 0]])


def test_levers_change_one_size_and_one_place():
    problem = problem_of({"plant_cost": {"large": -10}, "demand": ["B:+50"]})
    assert (problem.plant_cost[0].tolist(), problem.demand.tolist()) == ([60, 90], [6, 4.5, 1])


def test_a_route_sets_the_terms_of_one_direction_only():
    problem = problem_of(routes="from,to,km,capacity,fixed_cost\nA,C,5,0.5,9\nB,C,,,")
    cost, capacity, fixed_cost = (arc_table(problem, term) for term in ("cost", "capacity", "fixed_cost"))
    assert (cost[0, 2], capacity[0, 2], fixed_cost[0, 2]) == (5, 0.5, 9)
    assert (cost[2, 0], capacity[2, 0], cost[1, 2]) == (30, np.inf, 20)


def test_a_cost_item_called_freight_is_not_the_freight():
    case = line_case(plant_types="name,capacity,max_per_site,cost_freight\nlarge,10,1,100")
    assert list(build(case, Scenario()).item_costs) == ["cost_freight"]


@pytest.mark.parametrize(
    ("choices", "named"),
    [
        ({"open": ["D"]}, "open: “D” is not a candidate site"),
        ({"open": ["A"], "close": ["a"]}, "A cannot be both"),
        ({"withdraw": ["lage"]}, "Did you mean large"),
        ({"sea_route": {"A~B": 2}}, "not a sea route"),
        ({"demand": dict.fromkeys("ABC", -100)}, "no place with any demand"),
    ],
)
def test_a_scenario_that_does_not_fit_the_case_is_refused(choices, named):
    with pytest.raises(InputError, match=named):
        problem_of(choices)

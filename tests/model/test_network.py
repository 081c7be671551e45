"""The planner's tables and rules, on cases whose answers can be worked out by hand."""

import pytest

from facloc import InputError, Scenario, solve
from tests.samples import DEPOTS, LINE, case_of, depot_case, line_case

YEAR = "key,value\nperiod,year\ndetour_factor,1"


def optimum(case, **choices):
    result = solve(case, Scenario(**choices))
    assert result.status == "optimal", result.message
    assert sum(result.costs.values()) == pytest.approx(result.cost)
    return pytest.approx(result.cost)


def test_two_tiers_with_a_closing_and_a_direct_lane_in_json():
    answer = solve(depot_case()).to_dict()
    assert answer["costs"] == {
        "fixed": 10,
        "unit_costs": 9,
        "closing": 10.5,
        "sources": 10,
        "inbound": 9,
        "freight": 17,
    }
    assert answer["plants"] == [{"site": "New", "type": "depot", "count": 1}]
    assert answer["closed"] == [{"site": "Old", "type": "depot", "count": 1}]
    inbound, flows = ([(row["from"], row["to"], row["amount"]) for row in answer[leg]] for leg in ("inbound", "flows"))
    assert inbound == [("F", "New", 9)] and flows == [("New", "A", 6), ("New", "B", 3), ("F", "C", 1)]
    assert "unserved" not in answer and (answer["indicators"]["mean_km"], answer["indicators"]["longest_km"]) == (
        20,
        50,
    )


def test_json_has_no_list_for_what_the_case_lacks():
    assert not {"inbound", "unserved", "closed"} & solve(line_case()).to_dict().keys()


@pytest.mark.parametrize("method", ["anneal", "exact"])
@pytest.mark.parametrize(
    ("choices", "cost"),
    [
        ({"as_today": True}, 88),
        ({"max_use": 0.7}, 92),  # both depots: 50, A from New 24, B from Old 15, C 3
        ({"reach": 20, "cover": 0.9}, 88),
        ({"reach": 20}, 65.5),
        ({"lost_sale": 5.8}, 64.9),  # B is lost for 17.4
        ({"lost_sale": 4.5}, 54),  # with no depot: closing 10.5, C 3, and 9 lost
        ({"freight_change": 100}, 91.5),
        ({"follows_output": ["fixed"], "capture": 0.5}, 27.5),  # New pays half of its 10, and Old idles for nothing
        ({"min_sites": 2, "single_source": True}, 92),
    ],
)
def test_each_rule_has_its_price(method, choices, cost):
    assert optimum(depot_case(), method=method, **choices) == cost


@pytest.mark.parametrize("method", ["paper", "benders", "khumawala"])
def test_other_methods_refuse_what_they_cannot_honour_by_name(method):
    with pytest.raises(InputError, match=r"a supply tier.*unit_cost.*closing_cost.*lost-sale"):
        solve(depot_case(), Scenario(method=method, lost_sale=9))


@pytest.mark.parametrize(("period", "times"), [("day", 365), ("weekly", 52), ("Month", 12)])
def test_flows_are_per_period_and_fixed_costs_per_year(period, times):
    case = depot_case(settings=f"key,value\nperiod,{period}")
    assert optimum(case, as_today=True) == 40 + 48 * times


def test_a_heading_in_another_period_is_converted_to_the_case_s():
    case = depot_case(places="name,demand per year\nA,312\nB,156\nC,52", settings="key,value\nperiod,week")
    assert case["places"]["demand"].tolist() == [6, 3, 1]


def test_a_site_uses_its_cheapest_plant_first_and_may_build_several_sizes():
    sites = "name,size,capacity,fixed_cost,unit_cost\nS,old,8,1,5\nS,new,4,2,1"
    case = case_of(places="name,demand\nA,10", sites=sites, lanes="from,to,unit_cost\nS,A,0", settings=YEAR)
    assert optimum(case) == 3 + 4 * 1 + 6 * 5


def test_a_pair_that_is_not_listed_cannot_be_used_even_with_positions():
    case = case_of(
        places="name,x,y,demand\nA,0,0,1\nB,3,4,1", sites="name\nA\nB", lanes="from,to\nA,B\nB,A", settings=YEAR
    )
    assert optimum(case) == 10


def test_without_inbound_any_source_supplies_any_site_at_its_own_rate():
    tables = {"places": "name,x,y,demand\nA,0,0,2", "sites": "name,x,y\nS,3,4", "sources": "name,x,y\nF,3,14"}
    assert optimum(case_of(**tables, settings=YEAR)) == 2 * (5 + 10)
    assert optimum(case_of(**tables, settings=f"{YEAR}\ninbound_freight,0.1"), freight=2) == 2 * (10 + 1)


def test_a_site_with_no_terms_of_its_own_takes_the_plant_types_and_the_links():
    assert optimum(line_case(sites="name\nb")) == 180


def test_a_site_that_no_link_ends_at_is_reached_in_a_straight_line():
    case = case_of(
        places="name,x,y,demand\nA,0,0,1\nB,6,0,1", links="from,to,km\nA,B,9", sites="name,x,y\nS,3,4", settings=YEAR
    )
    assert optimum(case) == 10


def test_a_bare_list_needs_to_be_told_how_many_sites():
    case = case_of(places="name,x,y,demand\nA,0,0,2\nB,3,4,1", settings=YEAR)
    with pytest.raises(InputError, match="--max-sites"):
        solve(case)
    assert optimum(case, max_sites=1) == 5


def test_a_cost_that_follows_output_keeps_its_name():
    result = solve(line_case(), Scenario(capture=0.5, follows_output=["cost_run"]))
    assert result.costs == {"build": 30, "run": 35, "freight": 30}


@pytest.mark.parametrize(
    ("tables", "choices", "named"),
    [
        ({"lanes": DEPOTS["lanes"] + "\nNwe,C,1,1"}, {}, "lanes, row 7, column from: “Nwe” is not a site or source"),
        ({"inbound": DEPOTS["inbound"] + "\nF,A,1"}, {}, "inbound, row 4, column to: “A” is not a site"),
        ({"lanes": DEPOTS["lanes"] + "\n\nNew,C,1,"}, {"max_km": 9}, "lanes, row 8: max-km is a rule on distance"),
        ({"lanes": DEPOTS["lanes"] + "\nNew,C,,"}, {}, "lanes, row 7: the lane from New to C has no cost"),
        ({"lanes": ""}, {}, "no column lat, lon"),
        ({"sources": "", "lanes": "from,to,km\nOld,A,1"}, {}, "no sources table"),
        ({"sites": "name,size\nOld,big\nNew,\nold,Big"}, {}, "sites, row 4: old has this size in sites, row 2"),
        ({}, {"cover": 0.5}, "cover needs a reach"),
        ({}, {"follows_output": ["rent"]}, r"not a cost item \(fixed\)"),
        ({"sites": "name,fixed_cost\nOld,1\nNew,1"}, {"follows_output": ["fixed"]}, "Old has no limit"),
    ],
)
def test_bad_input_is_named_with_its_table_and_row(tables, choices, named):
    with pytest.raises(InputError, match=named):
        solve(depot_case(**tables), Scenario(**choices))


@pytest.mark.parametrize(
    ("tables", "choices", "said"),
    [
        ({"places": DEPOTS["places"] + "\nD,1"}, {}, "places, row 5: D has demand, but no row of lanes leads there."),
        ({"sources": "name,capacity\nF,8"}, {}, "the sources can ship 8, so 2 a year of capacity is missing"),
        ({}, {"as_today": True, "max_use": 0.5}, "A use of up to 100% of capacity (max-use) works."),
        ({}, {"reach": 10, "cover": 0.7}, "can put at most 60% of demand within 10 km"),
        (
            {"lanes": DEPOTS["lanes"].replace("Old,B,2,20", "Old,B,2,5")},
            {"reach": 10, "cover": 0.9, "max_sites": 1},
            "One site can put at most 60% of demand within 10 km; two can do 90%.",
        ),
    ],
)
def test_an_infeasible_case_names_its_cause_and_what_would_work(tables, choices, said):
    result = solve(depot_case(**tables), Scenario(**choices))
    assert result.status == "infeasible" and said in result.message


@pytest.mark.parametrize(
    ("renamed", "extra"),
    [
        ({"places": "sites"}, {}),
        ({"links": "lanes"}, {}),
        ({"links": "inbound"}, {}),
        ({"routes": "lanes"}, {"routes": "from,to,capacity\nA,C,0.5"}),
        ({"mills": "sources"}, {"mills": "name,place\nM,C"}),
    ],
)
def test_files_that_release_one_read_by_their_headings_keep_that_meaning(renamed, extra):
    case = case_of(**{renamed.get(name, name): text for name, text in (LINE | extra).items()})
    assert case == line_case(**extra) and any("going by its headings. To make it" in note for note in case.notes)


def test_a_table_of_sites_gives_lanes_their_new_meaning():
    tables = {name: LINE[name] for name in ("places", "plant_types", "settings")}
    tables["lanes"] = "from,to,unit_cost\nC,A,1\nC,B,1\nC,C,1"
    assert case_of(**tables).rows("routes") == 3
    assert optimum(case_of(**tables, sites="name\nA\nB\nC")) == 110

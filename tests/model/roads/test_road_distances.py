import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from facloc import InputError, Scenario, solve
from facloc.case.globe import km_between
from facloc.case.points import points_of
from facloc.model.roads import limits, region
from facloc.model.roads.network import NO_WAY
from facloc.model.roads.voyages import COST
from tests.model.roads.towns import ITALY, TOWNS, by_road, case_at, trip
from tests.samples import case_of, depot_case, line_case


@pytest.mark.parametrize(("start", "end", "real_km"), [("Dubrovnik", "Bari", 1530), ("Milwaukee", "Grand Rapids", 430)])
def test_a_ferry_is_taken_until_the_sea_is_so_dear_that_the_road_round_is_cheaper(start, end, real_km):
    km, cost_km, sea_km = trip(start, end)
    assert 120 < sea_km <= km < 220 and cost_km == pytest.approx(km + sea_km + 50)
    km, cost_km, sea_km = trip(start, end, sea=100)
    assert km == cost_km == pytest.approx(real_km, rel=0.1) and sea_km == 0


@pytest.mark.parametrize(
    ("start", "end", "most_km"),
    [
        ("Copenhagen", "Malmö", 50),
        ("Copenhagen", "Odense", 190),
        ("London", "Paris", 500),
        ("Singapore", "Johor Bahru", 40),
    ],
)
def test_bridges_and_tunnels_are_roads(start, end, most_km):
    km, _, sea_km = trip(start, end)
    assert km < most_km and sea_km == 0


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("Rome", "Cagliari"),
        ("Seoul", "Pyongyang"),
        ("Panama City", "Medellín"),
        ("Honolulu", "Denver"),
        ("Suva", "Apia"),
    ],
)
def test_an_island_or_a_closed_border_is_always_a_crossing(start, end):
    km, _, sea_km = trip(start, end, sea=100)
    assert 50 < sea_km <= km < 10_000


def test_a_village_too_near_a_closed_border_to_tell_is_on_the_side_of_the_rest_of_the_case():
    village, islamabad, lahore = ("Village", 33.16, 74.10), ("Islamabad", 33.72, 73.04), ("Lahore", 31.558, 74.351)
    case = case_at(village, islamabad, lahore, ("Amritsar", 31.622, 74.875))
    km = by_road(case).between(np.array([0, 0, 2]), np.array([1, 3, 3])).km
    assert km[0] < 250 and (km[1:] > 1000).all()


def test_a_crossing_goes_by_its_towns_in_either_order_and_has_its_own_price_or_is_closed():
    case, usual = case_at("Dubrovnik", "Bari"), trip("Dubrovnik", "Bari")

    def cost(**choices):
        return solve(case, Scenario(distances="roads", max_sites=1, **choices)).cost

    assert cost(sea_route={"dubrovnik~BARI": 1}) == pytest.approx(usual[0] + 50)
    assert usual[1] < cost(close_link=["Bari~Dubrovnik"]) < cost(sea=100)
    with pytest.raises(InputError, match=r"is not a sea crossing of this case\. Did you mean Bari~Dubrovnik"):
        cost(close_link=["Bari~Dubrovnic"])


def test_port_kilometres_cost_but_are_no_distance_and_the_sea_takes_longer():
    case = case_at("Dubrovnik", "Bari", settings=[["port_km", 10], ["distances", "roads"]])
    result = solve(case, Scenario(max_sites=1, sea=1, speed=60, sea_speed=20))
    flow = max(result.to_dict()["flows"], key=lambda flow: flow["km"])
    assert result.cost == pytest.approx(flow["km"] + 10)
    assert flow["minutes"] == pytest.approx(flow["km"] - flow["sea_km"] + 3 * flow["sea_km"])


def test_an_island_whose_crossings_are_all_closed_needs_its_own_site():
    case = case_at("Rome", "Milan", "Cagliari")
    closed = by_road(case).region.crossings["name"].tolist()
    scenario = Scenario(distances="roads", close_link=closed, max_sites=2)
    assert "Cagliari" in {plants.site for plants in solve(case, scenario).plants}
    assert solve(case, scenario.but(max_sites=1)).status == "infeasible"


@settings(max_examples=12)
@given(sea=st.floats(0, 100), every=st.integers(2, 9))
def test_the_mix_of_land_and_sea_is_that_of_a_plain_search_over_points_and_ports(sea, every):
    case = case_at(*ITALY)
    distances = by_road(case, sea=sea, close_link=by_road(case).region.crossings["name"][::every].tolist())
    land, sailings, points = distances.region.metres, distances.sailings, np.arange(len(ITALY))
    costs = np.where(land < NO_WAY, land / 1000, np.inf)
    np.minimum.at(costs, (len(ITALY) + sailings.origin, len(ITALY) + sailings.landing), sailings.lengths[:, COST])
    costs[len(ITALY) :, points], arrivals = np.inf, costs[:, points].copy()  # no trip passes through another point
    costs[np.ix_(points, points)] = np.inf
    to_stops = dijkstra(csgraph_from_dense(costs, null_value=np.inf), indices=points)
    assert distances.table(points, points).cost_km == pytest.approx((to_stops[:, :, None] + arrivals).min(axis=1))


@settings(max_examples=10)
@given(st.lists(st.tuples(st.floats(-90, 90), st.floats(-180, 180)), min_size=2, max_size=4))
def test_any_points_on_earth_are_joined_by_no_less_than_about_the_straight_line(positions):
    case = case_at(*((f"Point {n}", *position) for n, position in enumerate(positions)))
    points, spots = np.arange(len(positions)), points_of(case).spots
    km, cost_km, sea_km = by_road(case).table(points, points)
    assert np.isfinite(cost_km).all() and not km.diagonal().any()
    assert (km >= 0.97 * km_between(spots[:, None], spots) - 0.01).all()
    assert (sea_km <= km + 1e-6).all() and (km <= cost_km + 1e-6).all()


def test_a_point_at_sea_is_reached_over_open_sea():
    km, cost_km, sea_km = trip("Bonn", ("Platform", 55.0, 4.0))
    assert 150 < sea_km < 300 < km and cost_km >= km + sea_km + 50 - 1e-6


def test_neighbours_do_not_go_by_way_of_the_network():
    lat, lon = TOWNS["Kassel"]
    km, _, _ = trip(("Here", lat + 0.05, lon + 0.05), ("Next door", lat + 0.059, lon + 0.05))
    assert 1 < km < 1.6


def test_other_scenarios_and_settings_do_not_search_the_network_again():
    case, scenario = case_at(*ITALY), Scenario(distances="roads", max_sites=2)
    first = solve(case, scenario)
    searches = region.searches()
    assert solve(case, scenario.but(sea=9, close_link=["Bari~Dubrovnik"], capture=1)).cost > first.cost
    assert solve(case.with_settings(freight=2), scenario).cost == pytest.approx(2 * first.cost)
    assert region.searches() == searches


def test_what_a_stored_case_costs_by_road_never_changes():
    assert solve(case_at(*ITALY), Scenario(distances="roads", max_sites=2)).cost == pytest.approx(2908.7, rel=1e-6)


def test_lanes_and_links_go_before_roads_which_ignore_the_detour():
    roads = Scenario(distances="roads")
    assert solve(line_case(), roads).cost == 160 and solve(depot_case(), roads).cost == 65.5
    sites, lanes = [["name"], ["Bonn"]], [["from", "to", "km"], ["Bonn", "Paris", 7], ["Bonn", "Kassel", ""]]
    lanes.append(["Bonn", "Bonn", 0])
    case = case_at("Bonn", "Kassel", "Paris", sites=sites, lanes=lanes, settings=[["detour_factor", 9]])
    assert solve(case, roads).cost == pytest.approx(7 + trip("Bonn", "Kassel")[0])


def test_a_source_off_the_links_goes_by_road():
    tables = {"links": [["from", "to", "km"], ["Bonn", "Kassel", 5]], "sites": [["name"], ["Bonn"]]}
    case = case_at("Bonn", "Kassel", sources=[["name", "lat", "lon"], ["Mill", *TOWNS["Paris"]]], **tables)
    assert solve(case, Scenario(distances="roads")).cost == pytest.approx(5 + 2 * trip("Paris", "Bonn")[0])


def test_roads_are_refused_on_a_plane_and_past_their_limit(monkeypatch):
    scenario = Scenario(distances="roads", max_sites=1)
    with pytest.raises(InputError, match="Roads need latitudes and longitudes"):
        solve(case_of(places="name,x,y,demand\nA,0,0,1\nB,3,4,1"), scenario)
    monkeypatch.setattr(limits, "MOST_PAIRS", 30)
    with pytest.raises(InputError, match="7 places may have at most 4 candidate sites, and this one has 7"):
        solve(case_at(*ITALY), scenario)

import numpy as np
import pytest

from facloc import InputError, Scenario, load_case, solve
from facloc.case.globe import distance_km
from facloc.case.read import case_from_files
from facloc.case.sites import sites_of
from facloc.export.case_workbook import CASE_FORMATS
from facloc.paths import DATA_FOLDER
from facloc.router.findings import what_to_expect
from facloc.router.request import request_for
from facloc.router.routing import routed
from facloc.solvers.progress import Progress
from tests.samples import DATA, LINE, case_of, depot_case, line_case

A, B, C = (0, 40), (0.1, 40), (0.3, 40)
PLACES = LINE["places"]
SIZED = {
    "places": "name,lat,lon,demand,candidate,metro,cost_factor\n"
    "A,40,0,6,yes,no,1.5\nB,40,0.1,3,no,yes,1\nC,40,0.3,1,no,no,0.8\nD,40.2,0.3,5,no,no,1\nE,40.4,0,0,yes,no,0.5",
    "plant_types": LINE["plant_types"],
    "existing": "place,type,count\nC,small,1",
    "mills": "name,place\nMill,D",
    "routes": "from,to,km,capacity\nA,C,7,\nD,A,3,\nE,D,,2",
    "settings": "key,value\ndays_per_year,1\ninput_per_unit,0.1",
}


def route(case, router):
    return routed(request_for(case), router, Progress())


def figures(case, table="lanes"):
    rows = case[table][["from", "to", "km", "minutes"]].astype(object)
    return {(start, end): (km, minutes) for start, end, km, minutes in rows.where(rows.notna(), None).to_numpy()}


def on_offer(case):
    sites = sites_of(case)
    most = np.maximum(sites.max_count, sites.existing)
    return {
        (sites.names[site], size): (sites.max_count[site, slot], sites.existing[site, slot], sites.capacity[site, slot])
        for (site, slot), size in np.ndenumerate(sites.size)
        if most[site, slot]
    }


def test_a_bare_list_gets_a_lane_for_each_pair_in_each_direction(router):
    case, pairs, notes = route(case_of(places=PLACES), router)
    lanes = figures(case)
    assert (lanes["A", "B"], lanes["B", "A"], lanes["A", "A"]) == ((11, 22), (10, 20), (0, 0))
    assert (len(lanes), pairs, notes, case.rows("sites")) == (9, 6, (), 0)


@pytest.mark.parametrize("suffix", CASE_FORMATS)
@pytest.mark.parametrize(
    "make",
    [
        lambda: case_of(places=PLACES),
        lambda: case_of(**SIZED),
        lambda: case_of(**SIZED, sources="name,lat,lon\nPort,41,0\nD,,"),
        lambda: load_case(DATA_FOLDER / "templates" / "two_tiers"),
        lambda: load_case(DATA / "stored" / "release2" / "two_tier"),
    ],
    ids=["bare list", "plant types", "plant types and sources", "two tiers", "own lanes"],
)
def test_with_the_same_distances_the_file_has_the_same_plants_on_offer_and_the_same_cost(server, router, make, suffix):
    server.metres = lambda start, end: 1250 * float(distance_km(*start[::-1], *end[::-1]))
    case, scenario = make(), Scenario(max_sites=3, capture=0.9)
    again = case_from_files([(f"case{suffix}", CASE_FORMATS[suffix](route(case, router).case))])
    assert again["lanes"]["minutes"].notna().all() and again["inbound"]["minutes"].notna().all()
    assert bool(again.rows("inbound")) == bool(case.rows("sources"))
    assert on_offer(again) == on_offer(case) and again.settings == case.settings
    assert solve(again, scenario).costs == pytest.approx(solve(case, scenario).costs, rel=1e-4)


def test_a_cases_own_lanes_keep_their_pairs_and_figures(server, router):
    lanes = "from,to,km,unit_cost,capacity\nA,B,99,,5\nA,C,,4,\nFar,A,,3,\nB,C,,,"
    case = line_case(links="", sites="name\nA\nB\nFar", lanes=lanes)
    server.islands = {C}
    new, _, notes = route(case, router)
    assert figures(new) == {("A", "B"): (99, 22)} | dict.fromkeys([("A", "C"), ("Far", "A"), ("B", "C")], (None, None))
    assert new["lanes"].drop(columns="minutes").equals(case["lanes"].drop(columns="minutes"))
    assert "no route for 2 pairs of lanes: A to C, B to C. Such a pair keeps" in notes[0]
    kept, unplaced = what_to_expect(request_for(case))
    assert "1 row of lanes are kept" in kept and "1 row of lanes, where an end has no position" in unplaced


def test_lanes_that_are_measured_in_minutes_stay_so(server, router):
    case = line_case(links="", lanes="from,to,minutes\nA,A,1\nA,B,5\nA,C,9")
    assert route(case, router).case == case and not server.paths
    assert "measured in minutes" in what_to_expect(request_for(case))[0]


def test_what_the_router_does_not_replace_is_said_beforehand():
    said = " ".join(what_to_expect(request_for(line_case(**SIZED))))
    assert "no longer follows links" in said and "2 rows of routes" in said and "haul from mills" in said


def test_a_pair_with_no_route_gets_no_lane(server, router):
    server.islands = {C}
    case, _, notes = route(
        case_of(places="name,lat,lon,demand,candidate\nA,40,0,6,\nB,40,0.1,3,\nC,40,0.3,1,no"), router
    )
    assert {end for _, end in figures(case)} == {"A", "B"}
    assert "2 pairs of lanes: A to C, B to C. Such a pair gets no lane" in notes[0]
    assert "No site has a route to 1 place: C." in notes[1]


def test_a_pair_with_no_route_keeps_its_way_over_links(server, router):
    server.islands = {C}
    case = route(line_case(links="from,to,km,mode\nB,C,20,sea"), router).case
    assert figures(case)["B", "C"] == (None, None) and ("A", "C") not in figures(case)


def test_points_that_were_moved_far_are_named_furthest_first(server, router):
    server.moved_metres = {A: 1500, B: 900, C: 40_000}
    assert "moved 2 points far to reach a road: C by 40 km, A by 1.5 km" in route(line_case(), router).notes[0]


def test_a_router_with_another_map_or_no_route_at_all_gives_no_case(server, router):
    server.moved_metres = {A: 2e6, B: 2e6}
    with pytest.raises(InputError, match="does not cover this case: 2 of its 3 points"):
        route(line_case(), router)
    server.moved_metres, server.islands = {}, {A, B}
    with pytest.raises(InputError, match="no route for any pair of lanes"):
        route(line_case(), router)


def test_a_case_that_cannot_be_sent_says_why():
    with pytest.raises(InputError, match="needs latitudes and longitudes"):
        request_for(depot_case())
    with pytest.raises(InputError, match="needs a position for C"):
        request_for(line_case(places="name,lat,lon,demand\nA,40,0,6\nB,40,0.1,3\nC,,,1"))

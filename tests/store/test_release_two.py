"""What only release 2 has among the stored files. `test_releases.py` has what all releases share."""

import facloc
from facloc.case.examples import EXAMPLES
from facloc.model.links import from_query
from facloc.store.long_links import LongLinks
from facloc.store.snapshots import Snapshots
from tests.store.releases import TWO, proven, query_of
from tests.ui.driving import open_app, words


def test_an_uploaded_list_of_towns_keeps_its_positions_and_its_straight_lines(home):
    stored = TWO.cases(home).open(TWO.recorded["cases"]["towns"]).case
    assert stored.settings.distances == "straight"
    assert stored["places"].equals(facloc.load_case(TWO.folder / "towns.csv")["places"])


def test_the_link_of_that_list_shows_the_same_plan_on_the_dashboard(home):
    TWO.database(home)
    record = TWO.saved["Three towns"]
    app = open_app(moves=None, **query_of(record))
    assert f"{record['indicators']['mean_km']:.0f} km" in words(app.title[0])


def test_the_workbook_of_that_list_uploads_to_the_same_cost():
    result = facloc.solve(facloc.load_case(TWO.folder / "towns.xlsx"), facloc.Scenario(max_sites=3, method="exact"))
    assert result.cost == proven(TWO.saved["Three towns"]["optimum"])


def test_the_second_example_is_the_one_that_its_links_meant(home):
    assert TWO.boards(home).open(TWO.recorded["board"]).saved[-1].study.case == EXAMPLES["us-warehouses"].case


def test_a_long_link_names_the_same_scenario_and_has_the_same_optimum(home):
    record = TWO.recorded["long"]
    query = LongLinks(TWO.database(home), Snapshots()).open(query_of(record)["link"][0])
    scenario = from_query(query)
    assert scenario == facloc.Scenario(**record["choices"])
    case = EXAMPLES[query["case"][0]].case
    assert facloc.solve(case, scenario.but(method="exact")).cost == proven(record["optimum"])

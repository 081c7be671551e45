import pandas as pd
import pytest

from facloc import InputError
from facloc.case.edits import changes, editable, edited_case, undone
from tests.samples import depot_case, line_case

CASE = line_case()


def edited_places():
    table = editable(CASE, "places").drop(2)
    table.loc[0, ["name", "demand"]] = "Alpha", 7.0
    return pd.concat([table, pd.DataFrame([{"name": "D", "lat": 41.0, "lon": 0.0, "demand": 2.0}])], ignore_index=True)


def test_changes_are_listed_in_words():
    assert [change.words for change in changes(CASE, "places", edited_places())] == [
        "places: A, name from A to Alpha",
        "places: A, demand from 6 to 7",
        "places: added D",
        "places: removed C",
    ]


@pytest.mark.parametrize("first", range(4))
def test_each_change_is_undone_on_its_own(first):
    table = edited_places()
    listed = list(changes(CASE, "places", table))
    table = undone(CASE, table, listed.pop(first))
    assert [change.words for change in changes(CASE, "places", table)] == [change.words for change in listed]
    while remaining := list(changes(CASE, "places", table)):
        table = undone(CASE, table, remaining[0])
    assert edited_case(CASE, {"places": table}) == CASE


def test_links_follow_a_renamed_place_and_go_with_a_removed_one_and_the_original_stays():
    case = edited_case(CASE, {"places": edited_places()})
    assert case["links"][["from", "to"]].to_numpy().tolist() == [["Alpha", "B"]]
    assert line_case() == CASE != case


def test_a_bad_edit_is_reported_like_a_bad_file():
    with pytest.raises(InputError, match="places, row 2, column demand"):
        edited_case(CASE, {"places": editable(CASE, "places").assign(demand=-1.0)})


def test_lanes_follow_a_site_that_is_renamed_and_go_with_one_that_is_removed():
    case = depot_case()
    sites = editable(case, "sites").query("name == 'New'").assign(name="Newer")
    edited = edited_case(case, {"sites": sites})
    assert edited["lanes"]["from"].tolist() == ["Newer", "Newer", "F"] and edited["inbound"]["to"].tolist() == ["Newer"]

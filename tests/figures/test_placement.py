from facloc.case.edits import editable, edited_case
from facloc.case.read import case_from_grids
from facloc.figures.slides.briefing import basis, recommendation
from facloc.figures.words import placement
from tests.samples import line_case, study_of

PLACES = [["name", "lat", "lon", "demand", "rough"], ["A", 40, -3, 90, False], ["B", 41, -3, 6, True]]
LEFT_OUT = [["key", "value"], ["left_out_rows", 2], ["left_out_demand", 4]]
CASE = case_from_grids({"places": PLACES, "settings": LEFT_OUT})


def test_nothing_is_said_where_every_row_has_its_place():
    assert placement.in_brief(line_case()) == "" and placement.in_full(line_case()) == []


def test_the_first_slide_and_the_assumptions_say_what_is_rough_or_left_out():
    study = study_of(CASE, max_sites=1)
    said = "Placed roughly: 1 place (6% of demand). Left out: 2 places (4% of demand)."
    assert any(point.startswith("This plan is") and point.endswith(said) for point in recommendation(study).points)
    assert "for want of a position: 2 places (4% of demand)" in str(basis(study).sheet.texts())


def test_a_rough_place_is_exact_once_its_position_is_edited():
    places = editable(CASE, "places")
    assert "roughly" in placement.in_brief(edited_case(CASE, {"places": places.assign(demand=1.0)}))
    moved = edited_case(CASE, {"places": places.assign(lat=[40, 41.5])})
    assert placement.in_brief(moved) == "Left out: 2 places (4% of demand)."

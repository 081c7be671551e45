from facloc import Scenario
from facloc.figures.words import inputs
from facloc.figures.words.assumptions import assumptions
from tests.samples import line_case, study_of


def test_limits_on_sites_are_in_a_scenario_s_name_and_assumptions():
    assert inputs.suggested_name(line_case(), Scenario(max_sites=1)) == "At most 1 site"
    assert "There must be at most 3 sites and at least 2 sites." in assumptions(
        study_of(line_case(), max_sites=3, min_sites=2)
    )


def test_limits_that_meet_are_one_phrase():
    free, held = study_of(line_case()), study_of(line_case(), max_sites=2, min_sites=2)
    assert inputs.suggested_name(held.case, held.scenario) == "Exactly 2 sites"
    assert inputs.telling_name(free, held) == "The plan without the rule of exactly 2 sites"

import re

import pytest

from facloc.ui.frame.services import services
from tests.samples import LINE, case_of, line_case
from tests.ui.driving import address, button, finish_background_work, open_app, said, words


def save(app, name):
    app.text_input(key="save_name").input(name)
    return button(app, "Save to the board").click().run()


def test_rules_and_levers_go_into_the_address_and_are_priced_against_the_free_plan():
    app = open_app()
    app.multiselect(key="close").select("Toluca").run()
    app.multiselect(key="existing").select("Nogales~large").run()
    app.multiselect(key="demand").select("León").run()
    app.number_input(key="demand:León").set_value(-30.0).run()
    chosen = {name: value for name, value in address(app).items() if name != "before"}
    assert chosen == {"moves": "30", "close": "Toluca", "existing": "Nogales~large:1", "demand": "León:-30"}
    assert "against the free plan" in said(app)
    plants = app.dataframe[0].value.set_index("Site")
    assert "Toluca" not in plants.index and plants["Already built"].sum() == 1


def test_compare_is_useful_at_first_sight():
    app = open_app("compare", moves=None)
    assert words(app.title[0]).startswith("“20% capture” costs 2.09 bn pesos a year more than “10% capture”")
    assert "go unserved" in said(app) and "The cheapest expansion found adds" in said(app)
    assert re.search(
        r"\(\+9\d(\.\d)?%\)\. That assumes that an idle plant still pays for all its inputs and flour haul\. "
        r"If those follow output, it costs .* more \(\+6\d%\)",
        said(app),
    )


def test_saving_makes_a_board_that_can_be_renamed_pruned_and_restored():
    link = address(save(open_app(freight="2"), "Dear *fuel*"))["board"]
    app = open_app("compare", board=link, moves=None)
    assert [saved.name for saved in services().boards.open(link).saved] == ["10% capture", "20% capture", "Dear *fuel*"]
    last = services().boards.open(link).saved[-1].id
    app.text_input(key=f"name_{last}").input("Strike").run()
    assert words(app.title[0]).startswith("“Strike” costs")
    app.button(key=f"delete_{last}").click().run()
    assert "Strike" not in words(app.title[0])
    assert "Strike" in words(button(app, "Undo deleting “Strike”").click().run().title[0])
    assert "Saved as “Strike”" in said(open_app(board=link, saved=last, freight="2"))

    viewer = open_app("compare", board=services().boards.open(link).view_link, moves=None)
    assert viewer.text_input(key=f"name_{last}").disabled and link not in "".join(code.value for code in viewer.code)


def test_an_unknown_board_is_reported():
    assert "no board with this link" in said(open_app(board="nonsense"))


def test_a_sweep_runs_by_itself_and_a_point_opens(spain):
    app = finish_background_work(open_app("sensitivity", case=services().cases.add(spain), moves="1", chains="1"))
    assert words(app.title[0]).startswith("As transport cost varies") and len(app.dataframe[0].value) == 11
    app.selectbox(key="point").set_value(10).run()
    assert "freight=0.72" in app.main.get("page_link")[-1].proto.query_string


def test_two_parameters_make_a_heat_map_and_too_many_points_are_refused():
    app = open_app("sensitivity", case=services().cases.add(line_case()), vary="freight=1:2:2")
    next(box for box in app.selectbox if box.label == "Against").set_value("capture").run()
    finish_background_work(button(app, "Solve 10 scenarios").click().run())
    assert '"heatmap"' in app.get("plotly_chart")[0].proto.spec
    assert "the limit is 400" in said(app.number_input(key="Points_0").set_value(1_000_000).run())


@pytest.mark.parametrize(
    ("query", "label", "finding"),
    [
        ({"view": "Which input counts"}, "Solve 15 scenarios", "Cost of large plants matters most"),
        (
            {"view": "What holds up", "futures": "0.1_0.12_1_2_10_4_0"},
            "Solve 4 scenarios",
            "hold up in nearly all of 4 futures",
        ),
    ],
)
def test_the_other_views_state_their_finding(query, label, finding):
    assert finding in said(
        finish_background_work(button(open_app("sensitivity", chains="1", moves="5", **query), label).click().run())
    )


def test_the_link_carries_the_baseline_and_a_pin_holds_it():
    app = open_app(case=services().cases.add(case_of(places=LINE["places"])), max_sites="1", moves=None)
    app.number_input(key="max_sites").set_value(2).run()
    assert address(app)["before"] == "max-sites=1" and "Against at most 1 site" in said(app)
    button(app, "Pin").click().run().number_input(key="max_sites").set_value(3).run()
    assert "Against at most 1 site" in said(open_app(**address(app), moves=None))
    assert address(button(app, "Go back").click().run()).keys() == {"case", "max-sites"}
    assert address(app)["max-sites"] == "1"


def test_a_sweep_s_settings_are_in_the_link():
    app = open_app("sensitivity", vary="sea=1:4:3")
    assert [app.number_input(key=f"{part}_0").value for part in ("From", "To", "Points")] == [1, 4, 3]
    assert address(app.number_input(key="To_0").set_value(5.0).run())["vary"] == "sea=1:5:3"


def test_a_click_says_why_a_site_is_there_and_the_ranking_covers_all_of_them():
    app = open_app(case="us-warehouses", moves=None)
    app.session_state["site"], app.session_state["ranking"] = "Boise", True
    app = finish_background_work(app.run())
    assert "Having a warehouse here, on the terms of" in said(app) and "Of 6 sites, " in said(app)

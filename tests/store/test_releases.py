"""Whatever a release stored, linked to or printed still opens, whole and at the same cost."""

import json

import pytest
from typer.testing import CliRunner

import facloc
from facloc.analysis import costs
from facloc.cli.main import commands
from facloc.model.links import from_query
from facloc.store.board_file import read_board, write_board
from facloc.ui.frame.services import services
from tests.store.releases import ONE, TWO, proven, query_of, same

each_release = pytest.mark.parametrize("release", [ONE, TWO], ids=lambda release: release.name)
LINKS = [
    pytest.param(release, record, id=f"{release.name} {name}")
    for release in (ONE, TWO)
    for name, record in release.saved.items()
]


def by_ends(rows):
    return {(start, end): amount for start, end, amount in rows or ()}


def assert_same_plan(result, written):
    for table in ("plants", "flows", "inbound", "closed"):
        assert by_ends(getattr(result, table)) == same(by_ends(written.get(table) or ())), table
    assert dict(result.unserved or ()) == same(dict(written.get("unserved") or ()))
    assert result.lower_bound == same(written["lower_bound"]) and len(result.trace) == len(written["trace"])


def assert_as_recorded(release, saved):
    assert [(entry.name, entry.note) for entry in saved] == [(name, f"Note on “{name}”") for name in release.saved]
    for entry, written in zip(saved, release.read_json("board.facloc.json")["scenarios"], strict=True):
        study, record = entry.study, release.saved[entry.name]
        result = study.result.to_dict()
        assert study.scenario == facloc.Scenario(**record["choices"])
        assert_same_plan(study.result, written["result"])
        assert result["cost"] == same(record["cost"]) and result["costs"] == same(record["costs"])
        assert {name: result["indicators"][name] for name in record["indicators"]} == same(record["indicators"])
        for table in (costs.by_item, costs.by_size, costs.by_site, costs.by_place, costs.by_delivery):
            total = record.get("partial_sums", {}).get(table.__name__, record["cost"])
            assert table(study)["cost"].sum() == same(total), (entry.name, table.__name__)
        assert dict(costs.logistics(study)[["item", "cost"]].to_numpy()) == same(record["logistics"])


@each_release
def test_the_board_file_is_priced_as_it_was(release):
    assert_as_recorded(release, read_board((release.folder / "board.facloc.json").read_bytes()))


@each_release
def test_the_board_in_the_database_opens_by_both_links_and_can_be_passed_on(release, home):
    boards = release.boards(home)
    board, seen = boards.open(release.recorded["board"]), boards.open(release.recorded["view_only"])
    assert board.editable and not seen.editable
    assert [entry.id for entry in seen.saved] == [entry.id for entry in board.saved]
    assert_as_recorded(release, board.saved)
    assert_as_recorded(release, read_board(write_board(board.saved)))


@pytest.mark.parametrize(("release", "name"), [(ONE, "with_links"), (ONE, "no_links"), (TWO, "two_tier")])
def test_an_uploaded_case_is_what_its_files_still_read_as(release, name, home):
    assert release.cases(home).open(release.recorded["cases"][name]) == (facloc.load_case(release.folder / name), None)


@pytest.mark.parametrize(("release", "record"), LINKS)
def test_a_link_names_the_same_scenario_and_has_the_same_optimum(release, record, home):
    query = query_of(record)
    assert from_query(query) == facloc.Scenario(**record["choices"])
    if record["optimum"]:
        release.database(home)
        case = services().kept(query["case"][0]).case
        assert facloc.solve(case, from_query(query | {"method": ["anneal"]})).cost == proven(record["optimum"])


@pytest.mark.parametrize(("release", "name"), [(ONE, "with_links"), (TWO, "two_tier")])
def test_the_exported_workbook_uploads_to_the_same_case_and_cost(release, name):
    case = facloc.load_case(release.folder / "plan.xlsx")
    assert case == facloc.load_case(release.folder / name)
    assert facloc.solve(case).cost == proven(release.saved["Base"]["optimum"])


def shape(value, path=""):
    """The path and type of everything in a JSON value. The entries of a list share a path."""
    found = {(path, type(value).__name__)}
    if isinstance(value, dict):
        return found.union(*(shape(inner, f"{path}.{key}") for key, inner in value.items()))
    if isinstance(value, list):
        return found.union(*(shape(inner, f"{path}[]") for inner in value))
    return found


@pytest.mark.parametrize(
    ("release", "case", "file", "words", "exit_code"),
    [
        (ONE, "with_links", "solve.json", "solve --method exact", 0),
        (ONE, "with_links", "solve_infeasible.json", "solve --max-plants 1", 3),
        (ONE, "with_links", "solve_error.json", "solve --close Nowhere", 2),
        (
            ONE,
            "with_links",
            "sweep.json",
            "sweep --vary freight=0.05:0.25:2 --demand León:20 --open Port --method exact",
            0,
        ),
        (TWO, "two_tier", "solve.json", "solve --lost-sale 130 --reach 300 --method exact", 0),
        (TWO, "towns.csv", "solve_towns.json", "solve --max-sites 3 --method exact", 0),
        (TWO, "towns.csv", "sweep.json", "sweep --vary max-sites=2:3:2 --method exact", 0),
    ],
)
def test_json_keeps_its_keys_types_and_costs(release, case, file, words, exit_code):
    run = CliRunner().invoke(commands, [*words.split(), str(release.folder / case), "--json"], catch_exceptions=False)
    then, now = release.read_json(file), json.loads(run.stdout)
    assert run.exit_code == exit_code
    for old, new in zip(then, now, strict=True) if isinstance(then, list) else [(then, now)]:
        assert shape(old) <= shape(new)
        assert new["status"] in (("optimal", "feasible") if exit_code == 0 else (old["status"],))
        assert exit_code or new["cost"] == proven(old["cost"])
        assert old.get("scenario", {}).items() <= new.get("scenario", {}).items()


@each_release
def test_stored_items_called_investment_and_carbon_are_still_annual_costs(release):
    (saved,) = read_board((release.folder / "own_items.facloc.json").read_bytes())
    then = release.read_json("own_items.facloc.json")["scenarios"][0]["result"]["costs"]
    assert {"investment", "carbon"} <= then.keys() and saved.study.result.costs == same(then)
    assert facloc.solve(saved.study.case, saved.study.scenario).costs == proven(then)

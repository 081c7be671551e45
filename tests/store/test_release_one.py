"""Whatever release 1 stored, linked to or printed still opens, whole and at the same cost."""

import json
import shutil
from urllib.parse import parse_qs, urlsplit

import pytest
from typer.testing import CliRunner

import facloc
from facloc.analysis import costs
from facloc.cli.main import commands
from facloc.model.links import from_query
from facloc.store.board_file import read_board, write_board
from facloc.store.boards import Boards
from facloc.store.cases import Cases
from facloc.store.database import Database
from facloc.store.snapshots import Snapshots
from tests.samples import DATA

STORED = DATA / "stored" / "release1"
TABLES = ("places", "plant_types", "links", "mills", "routes", "existing")


def read_json(name):
    return json.loads((STORED / name).read_bytes())


RECORDED = read_json("recorded.json")
SAVED = {record["name"]: record for record in RECORDED["saved"]}


def same(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


def proven(cost):
    """A proof may stop within this gap of the optimum."""
    return pytest.approx(cost, rel=1e-6)


@pytest.fixture
def database(home):
    home.mkdir()
    shutil.copy(STORED / "facloc.db", home)
    return Database(home)


@pytest.fixture
def cases(database):
    return Cases(database, Snapshots())


@pytest.fixture
def boards(database):
    return Boards(database, Snapshots())


def assert_as_recorded(saved):
    assert [(entry.name, entry.note) for entry in saved] == [(name, f"Note on “{name}”") for name in SAVED]
    for entry, written in zip(saved, read_json("board.facloc.json")["scenarios"], strict=True):
        study, record, plan = entry.study, SAVED[entry.name], written["result"]
        result = study.result.to_dict()
        assert study.scenario == facloc.Scenario(**record["choices"])
        assert {(row["site"], row["type"]): row["count"] for row in result["plants"]} == {
            (site, size): count for site, size, count in plan["plants"]
        }
        assert {(row["from"], row["to"]): row["amount"] for row in result["flows"]} == same(
            {(site, place): amount for site, place, amount in plan["flows"]}
        )
        assert result["cost"] == same(record["cost"]) and result["costs"] == same(record["costs"])
        assert {name: result["indicators"][name] for name in record["indicators"]} == same(record["indicators"])
        assert result["lower_bound"] == same(plan["lower_bound"]) and len(study.result.trace) == len(plan["trace"])
        for table in (costs.by_item, costs.by_size, costs.by_site, costs.by_place, costs.by_delivery):
            assert table(study)["cost"].sum() == same(record["cost"]), (entry.name, table.__name__)
        assert dict(costs.logistics(study)[["item", "cost"]].to_numpy()) == same(record["logistics"])


def test_the_board_file_is_priced_as_it_was():
    assert_as_recorded(read_board((STORED / "board.facloc.json").read_bytes()))


def test_the_board_in_the_database_opens_by_both_links_and_can_be_passed_on(boards):
    board, seen = boards.open(RECORDED["board"]), boards.open(RECORDED["view_only"])
    assert board.editable and not seen.editable
    assert [entry.id for entry in seen.saved] == [entry.id for entry in board.saved]
    assert_as_recorded(board.saved)
    assert_as_recorded(read_board(write_board(board.saved)))


@pytest.mark.parametrize("name", ["with_links", "no_links"])
def test_an_uploaded_case_is_what_its_files_still_read_as(cases, name):
    assert cases.open(RECORDED["cases"][name]) == (facloc.load_case(STORED / name), None)


def test_an_edit_keeps_its_changes_and_its_original(cases):
    edited, original = cases.open(RECORDED["cases"]["edited"])
    assert original == facloc.load_case(STORED / "with_links")
    assert [len(edited[table]) for table in TABLES] == [8, 3, 11, 2, 4, 1]
    assert edited["places"].set_index("name").loc[["Isle", "New Town"], "demand"].tolist() == [48, 9]


def query_of(name):
    return parse_qs(urlsplit(SAVED[name]["link"]).query)


@pytest.mark.parametrize("name", SAVED)
def test_a_link_names_the_same_scenario(name):
    assert from_query(query_of(name)) == facloc.Scenario(**SAVED[name]["choices"])


@pytest.mark.parametrize("name", [name for name, record in SAVED.items() if record["optimum"]])
def test_a_link_has_the_same_optimum(cases, name):
    query = query_of(name)
    result = facloc.solve(cases.open(query["case"][0]).case, from_query(query | {"method": ["exact"]}))
    assert result.cost == proven(SAVED[name]["optimum"])


def test_the_bundled_case_is_the_one_that_links_without_a_case_meant(boards):
    assert boards.open(RECORDED["board"]).saved[-1].study.case == facloc.load_case()


def test_the_exported_workbook_uploads_to_the_same_case_and_cost():
    case = facloc.load_case(STORED / "plan.xlsx")
    assert case == facloc.load_case(STORED / "with_links")
    assert facloc.solve(case, facloc.Scenario(method="exact")).cost == proven(SAVED["Base"]["optimum"])


def shape(value, path=""):
    """The path and type of everything in a JSON value. The entries of a list share a path."""
    found = {(path, type(value).__name__)}
    if isinstance(value, dict):
        return found.union(*(shape(inner, f"{path}.{key}") for key, inner in value.items()))
    if isinstance(value, list):
        return found.union(*(shape(inner, f"{path}[]") for inner in value))
    return found


@pytest.mark.parametrize(
    ("file", "words", "exit_code"),
    [
        ("solve.json", "solve --method exact", 0),
        ("solve_infeasible.json", "solve --max-plants 1", 3),
        ("solve_error.json", "solve --close Nowhere", 2),
        ("sweep.json", "sweep --vary freight=0.05:0.25:2 --demand León:20 --open Port --method exact", 0),
    ],
)
def test_json_keeps_its_keys_types_and_costs(file, words, exit_code):
    run = CliRunner().invoke(commands, [*words.split(), str(STORED / "with_links"), "--json"], catch_exceptions=False)
    then, now = read_json(file), json.loads(run.stdout)
    assert run.exit_code == exit_code
    for old, new in zip(then, now, strict=True) if isinstance(then, list) else [(then, now)]:
        assert shape(old) <= shape(new)
        assert new["status"] in (("optimal", "feasible") if exit_code == 0 else (old["status"],))
        assert exit_code or new["cost"] == proven(old["cost"])
        assert old.get("scenario", {}).items() <= new.get("scenario", {}).items()


def test_a_program_that_uses_the_public_names_still_runs():
    case = facloc.load_case()
    result = facloc.solve(case, facloc.Scenario(capture=0.2, close=["Toluca"], demand={"León": 20}, moves=30))
    assert isinstance(case, facloc.Case) and isinstance(result, facloc.Result) and not case.notes
    assert result.status in ("optimal", "feasible") and result.lower_bound <= SAVED["Mexico"]["cost"] * (1 + 1e-9)
    assert result.gap == same(1 - result.lower_bound / result.cost) and sum(result.costs.values()) == same(result.cost)
    site, size, count = first = result.plants[0]
    assert (first.site, first.type, first.count) == (site, size, count)
    assert "Toluca" not in {flow.site for flow in result.flows}
    delivered = sum(flow.amount for flow in result.flows)
    assert delivered == pytest.approx(result.to_dict()["indicators"]["demand"])
    assert delivered == pytest.approx(SAVED["Mexico"]["indicators"]["demand"])
    with pytest.raises(facloc.InputError, match="capture"):
        facloc.Scenario(capture=2)
    with pytest.raises(facloc.InputError, match="Nowhere"):
        facloc.solve(case, facloc.Scenario(close=["Nowhere"]))

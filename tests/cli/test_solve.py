import json
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from facloc.case.examples import EXAMPLES
from facloc.cli.main import commands
from facloc.cli.options import open_case
from tests.samples import DATA, SPAIN_OPTIMUM, write_case


def facloc(*words):
    return CliRunner().invoke(commands, list(map(str, words)), catch_exceptions=False)


def test_json_is_the_documented_object():
    run = facloc("solve", DATA / "spain", "--json")
    answer = json.loads(run.stdout)
    assert run.exit_code == 0
    assert " ".join(answer) == "status cost lower_bound gap aim seconds costs indicators plants flows"
    assert answer["aim"] == {"name": "cost", "value": answer["cost"], "bound": answer["lower_bound"]}
    assert answer["cost"] == pytest.approx(SPAIN_OPTIMUM) == pytest.approx(sum(answer["costs"].values()))
    assert answer["costs"] == pytest.approx(
        {"depreciation": 2979284.77, "operation": 11917139.07, "freight": 666081.94}
    )
    assert {"site": "Madrid", "type": "large", "count": 3} in answer["plants"]
    assert {"from": "Madrid", "to": "Madrid", "amount": 30.0, "km": 0, "minutes": 0} in answer["flows"]
    assert (answer["status"], answer["indicators"]["plants"]) == ("optimal", 11)


def test_without_json_it_answers_in_a_sentence(tmp_path):
    assert facloc("solve", write_case(tmp_path)).stdout.startswith("1 plant meets all demand for 160 a year.")


def test_a_list_without_costs_is_answered_in_distance(tmp_path):
    (tmp_path / "shops.csv").write_text("Town,Pallets a year\nLeeds,1200\nBristol,950\nGlasgow,400\n")
    said = facloc("solve", tmp_path / "shops.csv", "--max-sites", "2").stdout
    assert "no plan is shorter" in said and "Haulage (pallet-km a year)" in said and "Cost" not in said


def test_rules_are_flags(tmp_path):
    run = facloc(
        "solve", write_case(tmp_path), "--close", "A", "--close", "c", "--single-source", "--max-plants", 1, "--json"
    )
    assert json.loads(run.stdout)["cost"] == 180


def test_a_benchmark_file_takes_rules_too(tmp_path):
    (tmp_path / "cap.txt").write_text("2 1  capacity 5  capacity 7  4 1 1")
    run = facloc("solve", tmp_path / "cap.txt", "--capacity", 10, "--open", 2, "--json")
    assert json.loads(run.stdout)["plants"] == [{"site": "2", "type": "plant", "count": 1}]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["--capture", "lots"], "capture cannot be “lots”"),
        (["--freight", "-1"], "freight cannot be “-1”"),
        (["--open", "Tolucca"], "Did you mean Toluca?"),
        (["nowhere"], "no file or folder called nowhere"),
        (["--method", "khumawala"], "cannot honour plant capacities"),
        (["x.txt", "--max-km", "5"], "--max-km does not apply"),
        (["x.txt", "--format", "other"], "format cannot be “other”"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(words, named):
    run = facloc("solve", *words)
    assert (run.exit_code, run.stdout) == (2, "") and named in run.stderr


def test_a_scenario_that_cannot_be_met_exits_with_3_and_says_what_is_missing():
    run = facloc("solve", "--capture", "1", "--json")
    assert (run.exit_code, json.loads(run.stdout)["status"]) == (3, "infeasible")
    assert "a day of capacity is missing" in run.stderr


def test_several_years_print_the_decision_the_roadmap_and_the_cash(tmp_path):
    text = facloc("solve", write_case(tmp_path), "--years", 2, "--growth", 10).stdout
    assert text.startswith("Open A now")
    assert all(
        part in text for part in ("What to do", "Running costs", "Present value", "Level annual cost", "Looking ahead")
    )


def test_an_example_is_found_by_its_name_unless_a_folder_has_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert open_case(Path("iberian-drinks"), None, False) == EXAMPLES["iberian-drinks"].case
    (own := Path("iberian-drinks")).mkdir()
    assert open_case(write_case(own), None, False).rows("places") == 3


def test_growth_within_the_listed_years_gets_a_note_and_a_sweep_prints_few_decimals(tmp_path):
    case = write_case(tmp_path, demand="place,year,demand\nA,1,3\nA,2,7")
    run = facloc("sweep", case, "--vary", "growth=0:10:2", "--method", "exact")
    assert "Growth changes nothing" in run.stderr and not re.search(r"\.\d{8}", run.stdout)
    assert "Growth changes nothing" not in facloc("solve", case, "--growth", 1, "--years", 3, "--json").stderr

import pytest

from tests.cli.test_solve import facloc

TOWNS = "Town,Demand\nLeeds,40\nBristol,30\nGlasgow,20\nQxzvbq,6\nWqzzkt,4"


def test_one_flag_goes_on_without_the_rows_that_were_not_found(tmp_path):
    (path := tmp_path / "list.csv").write_text(TOWNS)
    refused = facloc("solve", path, "--max-sites", "1")
    assert refused.exit_code == 2 and "add --skip-unplaced" in refused.stderr
    solved = facloc("solve", path, "--max-sites", "1", "--skip-unplaced")
    assert solved.exit_code == 0 and "Left out: 2 places (10% of demand)." in solved.stdout


@pytest.mark.parametrize("command", ["sweep", "export", "app", "distances"])
def test_every_command_that_reads_a_case_has_the_flag(command):
    assert "--skip-unplaced" in facloc(command, "--help").stdout

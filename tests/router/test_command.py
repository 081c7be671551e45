import pytest
from typer.testing import CliRunner

from facloc import load_case
from facloc.cli.main import commands
from tests.samples import write_case


def distances(case, server, to, *flags):
    words = ["distances", str(case), "--router", server.address, "--to", str(to), *flags]
    return CliRunner().invoke(commands, words, catch_exceptions=False)


@pytest.fixture
def case(tmp_path):
    return write_case(tmp_path / "line")


@pytest.mark.parametrize("name", ["routed.xlsx", "routed.zip"])
def test_it_says_where_positions_go_and_writes_a_case(case, server, tmp_path, name):
    run = distances(case, server, tmp_path / name)
    assert run.exit_code == 0 and f"3 positions will be sent to the server 127.0.0.1:{server.server_port}" in run.stderr
    assert load_case(tmp_path / name)["lanes"]["km"].tolist() == [0, 11, 31, 10, 0, 21, 30, 20, 0]


def test_its_own_file_needs_no_more_asking(case, server, tmp_path):
    distances(case, server, tmp_path / "once.zip")
    assert "nothing is sent" in distances(tmp_path / "once.zip", server, tmp_path / "twice.zip").stderr
    assert len(server.paths) == 1 and load_case(tmp_path / "twice.zip") == load_case(tmp_path / "once.zip")


def test_corrections_are_kept_in_the_file(server, tmp_path):
    (tmp_path / "list.csv").write_text("name,lat,lon,Sales,Boxes\nA,50.7,7.1,5,70\nB,54.3,10.1,3,140")
    distances(tmp_path / "list.csv", server, tmp_path / "routed.zip", "--read", "places.demand=Boxes")
    assert load_case(tmp_path / "routed.zip")["places"]["demand"].tolist() == [70, 140]


def test_a_failure_halfway_leaves_the_folder_as_it_was(case, server, tmp_path):
    (tmp_path / "routed.xlsx").write_text("an earlier file")
    before = set(tmp_path.rglob("*"))
    server.most_points, server.replies = 3, [None, None, (400, '{"code": "InvalidQuery"}', {})]
    run = distances(case, server, tmp_path / "routed.xlsx")
    assert run.exit_code == 2 and "InvalidQuery" in run.stderr and server.sizes
    assert (tmp_path / "routed.xlsx").read_text() == "an earlier file" and set(tmp_path.rglob("*")) == before


def test_past_the_limit_on_lanes_nothing_is_asked(server, tmp_path):
    rows = "".join(f"Shop {number},40,{number / 100},1\n" for number in range(500))
    (tmp_path / "list.csv").write_text(f"name,lat,lon,demand\n{rows}")
    run = distances(tmp_path / "list.csv", server, tmp_path / "routed.xlsx")
    assert run.exit_code == 2 and "250,000 pairs" in run.stderr and "at most 480 candidate" in run.stderr
    assert not server.paths


@pytest.mark.parametrize(
    ("to", "named"), [("a.csv", "should end in"), ("none/a.zip", "no folder"), ("line/a.xlsx", "part of the case")]
)
def test_a_file_that_will_not_do_is_refused_before_asking(case, server, tmp_path, to, named):
    run = distances(case, server, tmp_path / to)
    assert run.exit_code == 2 and named in run.stderr and not server.paths


def test_names_that_csv_would_change_need_a_workbook(server, tmp_path):
    (tmp_path / "list.csv").write_text("name,lat,lon,demand\n=A1,40,0,6\n007,40,0.1,3")
    assert "would not read back" in distances(tmp_path / "list.csv", server, tmp_path / "routed.zip").stderr
    assert not (tmp_path / "routed.zip").exists()
    distances(tmp_path / "list.csv", server, tmp_path / "routed.xlsx")
    assert load_case(tmp_path / "routed.xlsx")["places"]["name"].tolist() == ["=A1", "007"]


def test_sites_whose_names_look_like_footnotes_are_read_back(server, tmp_path):
    case = write_case(tmp_path / "odd", links="", places="name,lat,lon,demand\n#12,40,0,6\n*B*,40,0.1,3\nC,40,0.3,1")
    distances(case, server, tmp_path / "routed.xlsx")
    assert load_case(tmp_path / "routed.xlsx")["sites"]["name"].tolist() == ["#12", "*B*", "C"]

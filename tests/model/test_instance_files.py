import pytest

from facloc import InputError
from facloc.model.instance_files import read_instance
from tests.samples import arc_table

# Two sites (capacities 10 and 20, fixed costs 5 and 7) and three customers (demands 1, 2 and 4).
FILES = {
    "orlib": "2 3\ncapacity 5. 20 7.\n1 1 4\n2 4 10\n4 12\n24",
    "holmberg": "2 3\n10 5\n20 7\n1. 2. 4.\n1 4 12\n4 10 24\r\n\0\0\0 9. 9.",
    "tbed": "3\t2\n1 2 4\n10 20\n5 7\n1 2 3\n4 5 6",
    "klose": "[X]\n\n[DEPOTS]\ncapacity fixcost varcost\n10 5 0 0 0 D0\n20 7 0 0 0 D1\n\n[CUSTOMERS]\ndemand\n"
    "1 0 0 C0\n2 0 0 C1\n4 0 0 C2\n\n[COSTMATRIX]\nc=d\n[MATRIX]\nDim 2 3\n1 4 12\n4 10 24\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("file_format", FILES)
def test_every_format_gives_the_same_problem(tmp_path, file_format, encoding):
    (tmp_path / "f").write_bytes(FILES[file_format].encode(encoding))
    instance = read_instance(tmp_path / "f", file_format, capacity=10.0)
    problem = instance.problem
    assert arc_table(problem).tolist() == [[1, 2, 3], [4, 5, 6]]
    assert (problem.capacity.tolist(), problem.plant_cost.tolist()) == ([[10], [20]], [[5], [7]])
    assert (instance.sites, problem.demand.tolist()) == (("1", "2"), [1, 2, 4])


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (FILES["orlib"], "--capacity"),
        ("2 3 1 2", "call for 13 more numbers"),
        ("", "counts"),
        ("1 1 5 5 x 1", "'x'"),
        ("1 1 5 -5 1 1", "negative"),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(tmp_path, text, named):
    (tmp_path / "f").write_text(text)
    with pytest.raises(InputError, match=named):
        read_instance(tmp_path / "f", "orlib")

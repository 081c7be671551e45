import re
import shutil
import sys
from importlib.metadata import version

import pytest

from facloc.paths import PACKAGE
from facloc.store.code_version import solver_version


@pytest.mark.parametrize(
    ("file", "counts"),
    [("case/globe.py", True), ("solvers/mip/worker.py", True), ("new/layer.py", True), ("ui/show.py", False)],
)
def test_any_source_that_does_more_than_show_a_plan_counts(tmp_path, file, counts):
    copy = shutil.copytree(PACKAGE, tmp_path / "facloc", ignore=shutil.ignore_patterns("__pycache__"))
    (copy / file).parent.mkdir(exist_ok=True)
    with (copy / file).open("a") as source:
        source.write("CHANGED = True\n")
    assert (solver_version(copy) != solver_version()) == counts


def test_the_bundled_roads_count(tmp_path):
    (tmp_path / "edges.parquet").write_bytes(b"other roads")
    assert solver_version(roads_folder=tmp_path) != solver_version()


def test_every_library_that_a_solve_imports_counts_and_so_do_theirs():
    sources = [file for layer in ("case", "model", "solvers") for file in (PACKAGE / layer).rglob("*.py")]
    imports = re.findall(r"^(?:from|import) (\w+)", "\n".join(f.read_text("utf-8") for f in sources), re.MULTILINE)
    for library in {*imports, "highspy", "llvmlite"} - sys.stdlib_module_names - {"facloc"}:
        assert f"{library}=={version(library)}" in solver_version().lower().replace("-", "_").split()

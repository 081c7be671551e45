"""What only release 1 has among the stored files. `test_releases.py` has what all releases share."""

import pytest

import facloc
from tests.store.releases import ONE, same

TABLES = ("places", "plant_types", "links", "mills", "routes", "existing")


def test_an_edit_keeps_its_changes_and_its_original(home):
    edited, original = ONE.cases(home).open(ONE.recorded["cases"]["edited"])
    assert original == facloc.load_case(ONE.folder / "with_links")
    assert [len(edited[table]) for table in TABLES] == [8, 3, 11, 2, 4, 1]
    assert edited["places"].set_index("name").loc[["Isle", "New Town"], "demand"].tolist() == [48, 9]


def test_the_bundled_case_is_the_one_that_links_without_a_case_meant(home):
    assert ONE.boards(home).open(ONE.recorded["board"]).saved[-1].study.case == facloc.load_case()


def test_a_program_that_uses_the_public_names_still_runs():
    case = facloc.load_case()
    result = facloc.solve(case, facloc.Scenario(capture=0.2, close=["Toluca"], demand={"León": 20}, moves=30))
    assert isinstance(case, facloc.Case) and isinstance(result, facloc.Result) and not case.notes
    assert result.status in ("optimal", "feasible") and result.lower_bound <= ONE.saved["Mexico"]["cost"] * (1 + 1e-9)
    assert result.gap == same(1 - result.lower_bound / result.cost) and sum(result.costs.values()) == same(result.cost)
    site, size, count = first = result.plants[0]
    assert (first.site, first.type, first.count) == (site, size, count)
    assert "Toluca" not in {flow.site for flow in result.flows}
    delivered = sum(flow.amount for flow in result.flows)
    assert delivered == pytest.approx(result.to_dict()["indicators"]["demand"])
    assert delivered == pytest.approx(ONE.saved["Mexico"]["indicators"]["demand"])
    with pytest.raises(facloc.InputError, match="capture"):
        facloc.Scenario(capture=2)
    with pytest.raises(facloc.InputError, match="Nowhere"):
        facloc.solve(case, facloc.Scenario(close=["Nowhere"]))

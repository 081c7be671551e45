"""The kinds of list in `data/lists`, each with its total demand, a word of its notes, and where its places are."""

import pandas as pd
import pytest

from facloc import Scenario, load_case, solve
from facloc.case.globe import distance_km
from tests.samples import DATA

LISTS = DATA / "lists"
POSITIONS = pd.read_csv(LISTS / "positions.csv")


@pytest.mark.parametrize(
    ("name", "demand", "word"), pd.read_csv(LISTS / "expected.csv", keep_default_na=False).to_numpy()[:, :3].tolist()
)
def test_each_kind_of_list_is_read_unaided_with_every_row_in_its_place(name, demand, word):
    case = load_case(LISTS / name)
    places, spots = case["places"], POSITIONS[POSITIONS["case"] == name]
    assert places["demand"].sum() == pytest.approx(demand)
    assert word in " ".join([*case.notes, *(places["name"] if name == "shift_jis.csv" else [])])
    assert solve(case, Scenario(max_sites=3)).cost is not None
    if len(spots):
        km = distance_km(places[["lat"]], places[["lon"]], spots["lat"], spots["lon"])
        is_near = km <= spots["within_km"].to_numpy()
        assert is_near.any(axis=0).all() and is_near.any(axis=1).all()

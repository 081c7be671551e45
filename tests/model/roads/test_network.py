import hashlib

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from facloc.case.globe import km_between
from facloc.case.water import FOLDER, water
from facloc.model.roads.network import NO_WAY, Joins, network, world_crossings
from facloc.model.roads.wet_lines import km_on_water


def test_the_released_network_is_small_and_never_changes():
    """Stored cases take their costs from it, so a better one needs another folder and another name."""
    content = b"".join(file.read_bytes() for file in sorted(FOLDER.glob("*.parquet")))
    assert len(content) < 15e6
    assert hashlib.sha256(content).hexdigest()[:16] == "91919bf1196256d1"


@pytest.mark.parametrize("centre", [(10, 57), (-75, 6), (123, 11)])
def test_the_table_is_that_of_a_plain_search_of_the_roads_without_shortcuts(centre):
    roads = network()
    near = np.flatnonzero(km_between(roads.spots, np.array(centre)) < 600)
    nodes = np.random.default_rng(0).choice(near, 70, replace=False)
    lower = np.repeat(np.arange(len(roads.spots)), np.diff(roads.first_edge))
    ends = lower[roads.is_road], roads.upper[roads.is_road]
    graph = csr_array((roads.metres[roads.is_road].astype(float), ends), shape=(len(roads.spots),) * 2)
    plain = dijkstra(graph, directed=False, indices=nodes[[0, 69]])[:, nodes]
    table = roads.table(Joins(nodes[:, None], np.zeros((70, 1), np.int32)), np.arange(70))
    assert table[[0, 69]].tolist() == np.minimum(plain, NO_WAY).tolist()
    assert (table == table.T).all()


def test_crossings_join_every_landmass_and_are_named_for_two_towns():
    shores = network().landmass[world_crossings()[["a", "b"]].to_numpy()]
    graph = csr_array((np.ones(len(shores)), tuple(shores.T)), shape=(network().landmass.max() + 1,) * 2)
    assert connected_components(graph, directed=False)[0] == 1
    assert all(len(set(name.split("~"))) == 2 for name in world_crossings()["name"])


def test_seas_and_large_lakes_are_water_on_both_sides_of_the_180th_meridian():
    wet = {"Adriatic": (17, 42), "Lake Michigan": (-87, 43), "Pacific": (180, 0), "Pole": (0, 90)}
    dry = {"Milan": (9.19, 45.46), "Chukotka, west": (179.9, 67), "Chukotka, east": (-179.9, 67)}
    assert water().covers(np.array([*wet.values(), *dry.values()])).tolist() == [True] * 4 + [False] * 3
    across_the_lake = km_on_water(water(), np.array([[-87.906, 43.039]]), np.array([[-85.668, 42.963]]))
    assert across_the_lake == pytest.approx([138], abs=6)

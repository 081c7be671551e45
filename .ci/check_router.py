"""Runs `facloc distances` against a real OSRM server on loopback, and compares its lanes with OSRM's own routes."""

import json
import math
import sys
import tempfile
import urllib.request
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.router import osrm, prepare_helsinki, run_distances, shops
from facloc import load_case

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    prepare_helsinki(folder)
    (folder / "shops.csv").write_text(shops(120, 60) + "Porvoo,60.39,25.66,1,no\n")
    with osrm(folder, "--max-table-size", "20") as address:  # smaller than facloc's first request
        run = run_distances(folder / "shops.csv", address, folder / "routed.xlsx")
        assert run.returncode == 0, run.stderr
        assert "moved 1 point far to reach a road: Porvoo" in run.stderr, run.stderr
        case = load_case(folder / "routed.xlsx")
        missing = 60 * 121 - case.rows("lanes")  # one-way streets leave this small map, and do not come back
        assert f"no route for {missing:,} pairs" in run.stderr, run.stderr
        spots = {name: f"{lon},{lat}" for name, lat, lon in case["places"][["name", "lat", "lon"]].to_numpy()}
        lanes = case["lanes"].sample(100, random_state=0)
        for start, end, km, minutes in lanes[["from", "to", "km", "minutes"]].to_numpy():
            with urllib.request.urlopen(f"{address}/route/v1/driving/{spots[start]};{spots[end]}") as response:
                route = json.load(response)["routes"][0]
            assert math.isclose(km, route["distance"] / 1000, abs_tol=0.005), (start, end, km, route["distance"])
            assert math.isclose(minutes, route["duration"] / 60, abs_tol=0.02), (start, end, minutes, route["duration"])
print(f"{case.rows('lanes'):,} lanes came from a real OSRM server, and {missing:,} pairs have no route.")

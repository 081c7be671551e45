"""Plants, flows and zones as GeoJSON."""

import json
from collections.abc import Iterator
from typing import Any

import shapely

from facloc.analysis import supply
from facloc.analysis.geography import zone_lands
from facloc.analysis.study import Study
from facloc.export.tables import input_sheet
from facloc.figures.maps import spots_of
from facloc.figures.scene import polygons
from facloc.figures.slides import Briefing


def geojson(briefing: Briefing) -> bytes:
    """Each feature has a `layer` and a `scenario`. Amounts are per day and costs per year."""
    settings = briefing.study.case.settings
    collection = {
        "type": "FeatureCollection",
        "link": briefing.link,
        "currency": settings.currency,
        "unit": settings.unit,
        "scenarios": [
            {
                "name": name,
                "cost": study.cost,
                "lower_bound": study.result.lower_bound,
                "inputs": input_sheet(study).texts(),
            }
            for name, study in briefing.entries
        ],
        "features": [
            {
                "type": "Feature",
                "geometry": shapely.geometry.mapping(geometry),
                "properties": {"layer": layer, "scenario": name} | properties,
            }
            for name, study in briefing.entries
            for layer, geometry, properties in _features(study)
        ],
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _features(study: Study) -> Iterator[tuple[str, Any, dict[Any, Any]]]:
    spots, trips = spots_of(study.case), study.deliveries
    for row in study.plants.to_dict("records"):
        yield "plants", shapely.Point(spots[row["site"]]), row
    for row in (
        trips[["site", "place", "amount", "km", "freight"]]
        .rename(columns={"site": "from", "place": "to"})
        .to_dict("records")
    ):
        ends = spots[row["from"]], spots[row["to"]]
        yield "flows", shapely.Point(ends[0]) if ends[0] == ends[1] else shapely.LineString(ends), row
    for row in supply.zones(study).query("demand > 0").to_dict("records"):
        land = zone_lands(study)[row["site"]]
        yield (
            "zones",
            shapely.orient_polygons(shapely.MultiPolygon([(outer, holes) for outer, *holes in polygons(land)])),
            row,
        )

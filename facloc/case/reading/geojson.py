"""From GeoJSON to a grid, with a row for each feature: its properties, and then its position."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from facloc.case.meaning.headings import bare
from facloc.errors import InputError

MOST_PROPERTIES = 190
MERCATOR_RADIUS_M = 6_378_137
_WEB_MERCATOR = re.compile(r"\b(3857|3785|900913|102100|102113)$")
_DEGREES = re.compile(r"CRS:?(84|83|27)h?$|\b(4\d{3}|7844|6668)$", re.IGNORECASE)
_START = re.compile(r'\s*\x1e?\s*(\[\s*)?\{\s*"')
_DAMAGE = (ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError, RecursionError)

Spot = tuple[float, float]  # east and north


class Feature(NamedTuple):
    """One row."""

    properties: dict[str, Any]
    spot: Spot | None
    is_shape: bool = False  # its spot stands for a line, an area or several points


class Layer(NamedTuple):
    """What a file holds."""

    grid: list[list[Any]]
    notes: list[str]
    has_points: bool
    is_our_plan: bool = False


def is_json(text: str) -> bool:
    """Whether the text opens as a JSON object or a list of them does, which no table would."""
    return bool(_START.match(text))


def read_layer(name: str, text: str) -> Layer:
    """The features of a collection, of a list, or of a file with one on each line. Raises `InputError`."""
    try:
        documents = list(_documents(text))
        entries = [entry for document in documents for entry in document.get("features", [document])]
        if not any("geometry" in entry for entry in entries):
            raise InputError(f"{name} is JSON, but holds no GeoJSON features. Save it as GeoJSON or CSV.")
        if "scenarios" in documents[0] and all("layer" in entry["properties"] for entry in entries):
            return _places_of_plan(name, documents[0])
        crs = ((documents[0].get("crs") or {}).get("properties") or {}).get("name", "")
        return _layer(name, list(map(_feature, entries)), str(crs))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: the GeoJSON is damaged or was cut short.") from error
    except _DAMAGE as error:
        raise InputError(f"{name} is not valid GeoJSON. Export it again, or save it as CSV.") from error


def _documents(text: str) -> Iterator[dict[str, Any]]:
    decoder = json.JSONDecoder(strict=False)
    start = re.compile(r"[^\s\x1e]")
    end = 0
    while found := start.search(text, end):
        document, end = decoder.raw_decode(text, found.start())
        yield from document if isinstance(document, list) else [document]


def _feature(entry: dict[str, Any]) -> Feature:
    properties = dict(_flat(entry.get("properties") or {}))
    if "id" in entry:
        properties.setdefault("id", _cell(entry["id"]))
    geometry = entry.get("geometry")
    if not geometry or not (geometry.get("coordinates") or geometry.get("geometries")):
        return Feature(properties, None)
    if geometry["type"] == "Point":
        return Feature(properties, _spot(geometry["coordinates"]))
    if geometry["type"] == "MultiPoint" and len(geometry["coordinates"]) == 1:
        return Feature(properties, _spot(geometry["coordinates"][0]))
    return Feature(properties, _point_inside(geometry), is_shape=True)


def _spot(coordinates: list[Any]) -> Spot | None:
    if None in coordinates[:2] or "" in coordinates[:2]:
        return None
    east, north = map(float, coordinates[:2])
    return (east, north) if math.isfinite(east + north) else None


def _point_inside(geometry: dict[str, Any]) -> Spot | None:
    """The centre of an area if that lies in it, and else another point that does."""
    import shapely  # slow to import, and points do not need it

    try:
        shape = shapely.geometry.shape(geometry)
        if shape.is_empty:
            return None
        if shape.geom_type == "LineString":
            point = shape.interpolate(0.5, normalized=True)
        elif shape.is_valid and shape.intersects(shape.centroid):
            point = shape.centroid
        else:
            point = shape.representative_point()
        return _spot([point.x, point.y])
    except shapely.errors.ShapelyError as error:
        raise ValueError(str(error)) from error


def _flat(properties: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in properties.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name} ")
        else:
            yield f"{prefix}{name}", _cell(value)


def _cell(value: Any) -> Any:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return value


def _layer(name: str, features: list[Feature], crs: str) -> Layer:
    notes = []
    if shapes := sum(feature.is_shape for feature in features):
        notes.append(
            f"{name}: lines and areas ({shapes:,} of {len(features):,} features) stand at a point inside them."
        )
    spots = [feature.spot for feature in features if feature.spot]
    axes = ["lon", "lat"]
    if _WEB_MERCATOR.search(crs):
        features = [feature._replace(spot=feature.spot and _from_mercator(*feature.spot)) for feature in features]
        notes.append(f"{name} is in Web Mercator, which was turned into latitude and longitude.")
    elif _is_projected(spots, crs):
        axes = ["x (metres)", "y (metres)"]
        notes.append(f"{name} is in a map projection ({crs or 'not named'}), and was read as metres on a plane.")
    return Layer(_grid(features, axes if spots else []), notes, has_points=len(spots) > shapes)


def _is_projected(spots: list[Spot], crs: str) -> bool:
    """A file may name a projection and hold degrees all the same, or the other way round."""
    beyond_degrees = sum(max(map(abs, spot)) > 360 for spot in spots)
    if crs and not _DEGREES.search(crs):
        return beyond_degrees > 0
    return beyond_degrees > len(spots) / 2


def _from_mercator(east: float, north: float) -> Spot:
    lon = math.degrees(east / MERCATOR_RADIUS_M)
    lat = math.degrees(math.atan(math.sinh(north / MERCATOR_RADIUS_M)))
    return round(lon, 7), round(lat, 7)


def _grid(features: list[Feature], axes: list[str]) -> list[list[Any]]:
    """The geometry goes before properties of the same name. Among named features, one without a name is numbered."""
    names = dict.fromkeys(name for feature in features for name in feature.properties)
    taken = set(map(bare, axes))
    headings = [name for name in names if bare(name) not in taken][:MOST_PROPERTIES]
    rows = [[*headings, *axes]]
    for number, (properties, spot, _) in enumerate(features, 1):
        if spot and properties.get("name", "") == "":
            properties = properties | {"name": f"Feature {number}"}
        position = spot or ("", "")
        rows.append([*(properties.get(name, "") for name in headings), *position[: len(axes)]])
    return rows


def _places_of_plan(name: str, document: dict[str, Any]) -> Layer:
    """Our own export holds a plan and no case. Its places are where its flows end, and those that go unserved."""
    scenario = document["scenarios"][-1]["name"]
    demand = f"demand per {document['period']}"
    places: dict[str, Feature] = {}
    for entry in document["features"]:
        about = entry["properties"]
        if about["scenario"] != scenario or about["layer"] not in ("flows", "unserved"):
            continue
        place = about["to" if about["layer"] == "flows" else "place"]
        feature = places.setdefault(place, Feature({"name": place, demand: 0}, _end_of(entry["geometry"])))
        feature.properties[demand] += about["amount"]
    note = (
        f"{name} is an exported plan. Its places were read, with what they receive or lack as their demand; "
        "its sites and costs were not. For the whole case, use the exported workbook."
    )
    return Layer(_grid(list(places.values()), ["lon", "lat"]), [note], has_points=True, is_our_plan=True)


def _end_of(geometry: dict[str, Any] | None) -> Spot | None:
    if geometry is None:
        return None
    coordinates = geometry["coordinates"]
    while isinstance(coordinates[-1], list):
        coordinates = coordinates[-1]
    return _spot(coordinates)

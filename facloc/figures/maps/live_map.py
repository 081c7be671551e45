"""Drawing a scene with pydeck."""

import json
import math
from functools import lru_cache
from typing import Any

import numpy as np
import pydeck
from pydeck.bindings.json_tools import serialize
from pydeck.types import String

from facloc.analysis.geography import Outline
from facloc.figures.maps.placing import LABEL_SIZE, arrange
from facloc.figures.maps.scene import Frame, Line, Scene, Spot, paths, polygons
from facloc.figures.maps.symbols import SYMBOL_SIZE, svg_url, symbol
from facloc.figures.palette import Theme, rgba
from facloc.model.arrays import Floats

FONT = String("Source Sans, sans-serif")
PIXELS = String("pixels")


class Deck(pydeck.Deck):  # type: ignore[misc]
    """Sent without indentation, which is a fifth of the size and much quicker to write."""

    __slots__ = ("_json",)  # outside `vars`, all of which pydeck writes out

    def to_json(self) -> str:
        """The map as Streamlit sends it to the browser."""
        if not hasattr(self, "_json"):
            self._json = str(serialize(self, compact=True))
        return self._json


def draw(scene: Scene, frame: Frame, theme: Theme, streets: bool = False, style: str | None = None) -> Deck:
    """The scene over the bundled outline, or with `streets` over an online map in this `style`, or Carto's."""
    # Any map style but one of our own, even none, makes the browser ask a tile server.
    plain = {
        "version": 8,
        "sources": {},
        "layers": [{"id": "water", "type": "background", "paint": {"background-color": scene.background(theme)}}],
    }
    lon, lat = frame.middle
    return Deck(
        layers=[
            *([] if streets else _land(scene, theme)),
            *_content(scene, frame, theme, streets),
            *_text(scene, frame, theme),
        ],
        initial_view_state=pydeck.ViewState(longitude=lon, latitude=lat, zoom=math.log2(frame.scale / 512)),
        map_style=style if streets else "data:application/json," + json.dumps(plain).replace("#", "%23"),
        tooltip={"text": "{tip}", "style": {"fontSize": "14px", "color": "#fff", "borderRadius": "6px"}},
    )


def _rounded(points: Floats, decimals: int = 3) -> Any:
    return np.round(points, decimals).tolist()


def _layer(kind: str, name: str, rows: list[dict[str, Any]] | str, **options: Any) -> pydeck.Layer:
    return pydeck.Layer(kind, rows, id=name, **options)


def _as_address(rows: list[dict[str, Any]]) -> str:
    """The browser prepares a list of rows again whenever it is sent, but an address only when it changes."""
    return "data:application/json," + json.dumps(rows, separators=(",", ":"))


@lru_cache(maxsize=16)
def _land_rows(outline: Outline, theme: Theme) -> tuple[str, str]:
    land = [
        {"polygon": [_rounded(ring) for ring in rings], "colour": rgba(colour)}
        for countries, colour in ((outline.abroad, theme.abroad), (outline.home, theme.home))
        for rings in polygons(countries)
    ]
    return _as_address(land), _as_address([{"path": _rounded(path)} for path in paths(outline.borders)])


def _land(scene: Scene, theme: Theme) -> list[pydeck.Layer]:
    land, borders = _land_rows(scene.outline, theme)
    edge = {"get_line_color": rgba(theme.border), "get_line_width": 0.8, "line_width_units": PIXELS}
    return [
        _layer("PolygonLayer", "land", land, get_polygon="polygon", get_fill_color="colour", **edge),
        _layer(
            "PathLayer",
            "borders",
            borders,
            get_path="path",
            get_color=rgba(theme.border, 0.55),
            get_width=0.7,
            width_units=PIXELS,
        ),
    ]


def _strokes(line: Line, frame: Frame) -> list[dict[str, Any]]:
    colour = rgba(line.colour, line.opacity)
    paths = (_rounded(frame.spots_at(stroke), 5) for stroke in line.strokes(frame))
    return [{"path": path, "colour": colour, "width": line.width, "tip": line.tip} for path in paths]


def _placed(spot: Spot, frame: Frame) -> Any:
    return spot if frame.stretch == 1 else _rounded(frame.spots_at(frame.pixels(spot)), 5)


def _content(scene: Scene, frame: Frame, theme: Theme, streets: bool) -> list[pydeck.Layer]:
    areas = [
        {
            "polygon": [_rounded(ring, 3 if frame.scale < 1e5 else 5) for ring in rings],
            "colour": rgba(area.colour, area.opacity * (0.6 if streets else 1)),
            "tip": area.tip,
            "place": area.place,
        }
        for area in scene.areas
        for rings in polygons(area.geometry)
    ]
    strokes = [stroke for line in scene.lines for stroke in _strokes(line, frame)]
    stroke = {"get_path": "path", "get_color": "colour", "get_width": "width", "width_units": PIXELS}
    placed = arrange(scene, frame).markers
    icons = list(dict.fromkeys((marker.shape, marker.colour) for marker in placed))
    atlas = "".join(f'<g transform="translate({SYMBOL_SIZE * n})">{symbol(*icon)}</g>' for n, icon in enumerate(icons))
    markers = [
        {
            "spot": _placed(m.spot, frame),
            "icon": m.shape + m.colour,
            "size": m.size,
            "shift": m.shift,
            "tip": m.tip,
            "place": m.place,
        }
        for m in placed
    ]
    return [
        _layer(
            "PolygonLayer", "areas", areas, get_polygon="polygon", get_fill_color="colour", stroked=False, pickable=True
        ),
        _layer("PathLayer", "lines", [row for row in strokes if not row["tip"]], **stroke),
        _layer("PathLayer", "flows", [row for row in strokes if row["tip"]], pickable=True, **stroke),
        _layer(
            "IconLayer",
            "markers",
            markers,
            icon_atlas=String(svg_url(atlas, SYMBOL_SIZE * max(len(icons), 1), SYMBOL_SIZE)),
            icon_mapping={
                "".join(icon): {"x": SYMBOL_SIZE * n, "y": 0, "width": SYMBOL_SIZE, "height": SYMBOL_SIZE}
                for n, icon in enumerate(icons)
            },
            get_icon="icon",
            get_position="spot",
            get_size="size",
            get_pixel_offset="shift",
            pickable=True,
        ),
    ]


def _text(scene: Scene, frame: Frame, theme: Theme) -> list[pydeck.Layer]:
    text = {
        "get_position": "spot",
        "get_text": "text",
        "get_pixel_offset": "shift",
        "font_family": FONT,
        "character_set": String("auto"),
    }
    layout = arrange(scene, frame)
    names, counts = (
        [label._asdict() | {"spot": _placed(label.spot, frame)} for label in labels]
        for labels in (layout.labels, layout.counts)
    )
    return [
        _layer(
            "TextLayer",
            "counts",
            counts,
            get_size=11,
            get_color=[255, 255, 255],
            font_weight=700,
            font_settings={"fontSize": 22},
            **text,
        ),
        _layer(
            "TextLayer",
            "names",
            names,
            get_size=LABEL_SIZE,
            get_color=rgba(theme.ink),
            font_weight=600,
            font_settings={"fontSize": 2 * LABEL_SIZE},
            background=True,
            get_background_color=rgba(theme.home, 0.55),
            **text,
        ),
    ]

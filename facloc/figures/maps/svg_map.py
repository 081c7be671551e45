"""Drawing a scene as SVG, for pictures that need neither WebGL nor a network."""

import html
from collections.abc import Iterator

from shapely.geometry.base import BaseGeometry

from facloc.figures.maps.placing import LABEL_SIZE, Layout, arrange, half_width
from facloc.figures.maps.scene import Frame, Scene, paths, polygons
from facloc.figures.maps.symbols import SYMBOL_SIZE, symbol
from facloc.figures.palette import Theme
from facloc.model.arrays import Floats


def map_svg(scene: Scene, frame: Frame, theme: Theme, label_size: float = LABEL_SIZE) -> str:
    """One `<svg>` element. Its tooltips are titles, which are always plain text."""
    size = (
        f'width="{frame.width:.0f}" height="{frame.height:.0f}" viewBox="0 0 {frame.width:.0f} '
        f'{frame.height:.0f}" font-family="Source Sans, Arial, sans-serif"'
    )
    layout = arrange(scene, frame, label_size)
    parts = "".join(
        [
            *_ground(scene, frame, theme),
            *_lines(scene, frame),
            *_markers(layout, frame),
            *_text(layout, frame, theme, label_size),
        ]
    )
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img">{parts}</svg>'


def _path(frame: Frame, lines: list[Floats]) -> str:
    return _through(list(map(frame.pixels, lines)))


def _through(lines: list[Floats]) -> str:
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line) for line in lines)


def _land(frame: Frame, geometry: BaseGeometry, style: str, tip: str = "") -> str:
    rings = [ring for polygon in polygons(geometry) for ring in polygon]
    return f'<path d="{_path(frame, rings)}" fill-rule="evenodd" {style}>{_title(tip)}</path>'


def _title(tip: str) -> str:
    return f"<title>{html.escape(tip)}</title>" if tip else ""


def _ground(scene: Scene, frame: Frame, theme: Theme) -> Iterator[str]:
    edge = f'stroke="{theme.border}" stroke-width=".7"'
    yield f'<rect x="-200%" y="-200%" width="500%" height="500%" fill="{scene.background(theme)}"/>'
    yield _land(frame, scene.outline.abroad, f'fill="{theme.abroad}" {edge}')
    yield _land(frame, scene.outline.home, f'fill="{theme.home}" {edge}')
    yield f'<path d="{_path(frame, paths(scene.outline.borders))}" fill="none" opacity=".55" {edge}/>'
    for area in scene.areas:
        yield _land(frame, area.geometry, f'fill="{area.colour}" opacity="{area.opacity}"', area.tip)


def _lines(scene: Scene, frame: Frame) -> Iterator[str]:
    for line in scene.lines:
        style = f'fill="none" stroke="{line.colour}" stroke-width="{line.width:.1f}" opacity="{line.opacity}"'
        yield f'<path d="{_through(line.strokes(frame))}" {style}>{_title(line.tip)}</path>'


def _markers(layout: Layout, frame: Frame) -> Iterator[str]:
    for marker in layout.markers:
        x, y = frame.pixels(marker.spot) + marker.shift - marker.size / 2
        place = f"translate({x:.1f} {y:.1f}) scale({marker.size / SYMBOL_SIZE:.3f})"
        yield f'<g transform="{place}">{_title(marker.tip)}{symbol(marker.shape, marker.colour)}</g>'


def _text(layout: Layout, frame: Frame, theme: Theme, size: float) -> Iterator[str]:
    halo = (
        f'font-size="{size}" fill="{theme.ink}" stroke="{theme.home}" stroke-width="2.5" '
        'stroke-linejoin="round" paint-order="stroke"'
    )
    yield '<g font-weight="600" pointer-events="none"><g font-size="10" fill="#fff">'
    yield from (_words(m.text, frame.pixels(m.spot) + m.shift) for m in layout.counts)
    yield f"</g><g {halo}>"
    for text, spot, shift in layout.labels:
        fitted = f' textLength="{2 * half_width(text, size):.0f}" lengthAdjust="spacingAndGlyphs"'  # in any font
        yield _words(text, frame.pixels(spot) + shift, fitted)
    yield "</g></g>"


def _words(text: str, at: Floats, more: str = "") -> str:
    return f'<text x="{at[0]:.1f}" y="{at[1]:.1f}" dy=".35em" text-anchor="middle"{more}>{html.escape(text)}</text>'

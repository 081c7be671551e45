"""Map symbols and legends as SVG, for the browser's maps and for saved ones."""

import base64
import html

from facloc.figures.maps.scene import Key, Shape

_SHAPES = {
    "circle": '<circle cx="32" cy="32" r="29" fill="{colour}" stroke="#fff" stroke-width="5"/>',
    "diamond": '<path d="M32 3 61 32 32 61 3 32Z" fill="{colour}" stroke="#fff" stroke-width="5"/>',
    "square": '<rect x="5" y="5" width="54" height="54" rx="6" fill="{colour}" stroke="#fff" stroke-width="5"/>',
    "ring": '<circle cx="32" cy="32" r="25" fill="#fff" stroke="{colour}" stroke-width="12"/>',
    "cross": '<path d="M10 10 54 54M54 10 10 54" stroke="{colour}" stroke-width="14"/>',
    "area": '<rect y="8" width="64" height="48" fill="{colour}"/>',
    "line": '<path d="M0 32H64" stroke="{colour}" stroke-width="14"/>',
    "dashes": '<path d="M0 32H64" stroke="{colour}" stroke-width="14" stroke-dasharray="26 12"/>',
}
SYMBOL_SIZE = 64


def symbol(shape: Shape, colour: str) -> str:
    """SVG that fills a square of `SYMBOL_SIZE`."""
    return _SHAPES[shape].format(colour=colour)


def svg_url(content: str, width: float, height: float) -> str:
    """A picture that a browser can load without asking anyone."""
    picture = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{content}</svg>'
    return "data:image/svg+xml;base64," + base64.b64encode(picture.encode()).decode()


def legend_html(keys: list[Key]) -> str:
    """A row of keys that wraps."""
    entries = (
        f'<span style="display:inline-flex;align-items:center;gap:.35em"><img alt="" style="width:1.05em" '
        f'src="{svg_url(symbol(key.shape, key.colour), SYMBOL_SIZE, SYMBOL_SIZE)}">{html.escape(key.label)}</span>'
        for key in keys
    )
    return (
        '<div class="legend" style="display:flex;flex-wrap:wrap;gap:.1em '
        f'1.1em;font-size:.875em">{"".join(entries)}</div>'
    )

"""A briefing as PowerPoint slides."""

import io
from datetime import UTC, datetime
from typing import Any

from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Pt

from facloc.export import slide_parts as parts
from facloc.export.slide_parts import Box
from facloc.figures import palette, story
from facloc.figures.formats import Units, clipped
from facloc.figures.slides import Briefing, Slide

TITLE, BODY, FOOT = Box(44, 22, 872, 64), Box(44, 104, 872, 400), Box(44, 512, 830, 14)
_TITLE_ONLY = 5


def powerpoint(briefing: Briefing) -> bytes:
    """A cover, then a slide for each finding."""
    deck = Presentation()
    _widen(deck)
    name, about = briefing.study.case.settings.name, deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = name, "facloc", "facloc", ""
    about.created = about.modified = datetime.now(UTC)
    _cover(deck, briefing)
    foot = f"{clipped(name, 45)} · {clipped(briefing.subject.name, 60)} · {story.sureness(briefing.study)}"
    for number, content in enumerate(briefing.slides(), 2):
        slide = _titled(deck, content.title, TITLE, 24)
        parts.block(slide, Box(44, 89, 56, 3), palette.BLUE)
        _body(slide, content)
        parts.text(slide, FOOT, [foot], 9, ink=palette.SLATE)
        parts.text(slide, FOOT._replace(left=896, width=20), [str(number)], 9, ink=palette.SLATE)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _widen(deck: Any) -> None:
    """The stock template is 4:3; its layouts are stretched too, for slides that people add."""
    deck.slide_width, deck.slide_height = Pt(960), Pt(540)
    for layout in (*deck.slide_layouts, deck.slide_master):
        for shape in layout.placeholders:
            shape.left, shape.top, shape.width, shape.height = (
                shape.left * 4 // 3,
                shape.top,
                shape.width * 4 // 3,
                shape.height,
            )


def _titled(deck: Any, title: str, box: Box, size: float, ink: str = parts.INK) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    slide.shapes.turbo_add_enabled = True
    shape = slide.shapes.title
    shape.left, shape.top, shape.width, shape.height = box.emu
    frame = shape.text_frame
    frame.margin_left = frame.margin_top = frame.margin_bottom = 0
    frame.vertical_anchor = MSO_ANCHOR.BOTTOM
    parts.write(frame, [title], parts.fitting_size([title], box, size), ink, bold=True)
    return slide


def _cover(deck: Any, briefing: Briefing) -> None:
    slide = _titled(deck, briefing.study.case.settings.name, Box(70, 110, 820, 140), 40, "#FFFFFF")
    slide.background.fill.solid()
    slide.background.fill.fore_color.rgb = parts.colour("#0B3C5D")
    parts.block(slide, Box(70, 262, 80, 4), palette.ORANGE)
    lines, box = (
        [
            Units.of(briefing.study).worded("Where the plants go, and whom they supply"),
            " · ".join(name for name, _ in briefing.entries),
        ],
        Box(70, 282, 820, 130),
    )
    parts.text(slide, box, lines, parts.fitting_size(lines, box, 20), ink="#D5E5F0")
    if briefing.link:
        frame = parts.text(
            slide, Box(70, 470, 820, 30), [f"Open in facloc: {clipped(briefing.link, 220)}"], 11, ink="#D5E5F0"
        )
        frame._parent.click_action.hyperlink.address = briefing.link


def _body(slide: Any, content: Slide) -> None:
    box = BODY
    if content.figures:
        airy = not content.charts  # a few lines of text should not huddle at the top
        top, box = box.split(24 * airy, 0)[1].split(98, 56 if airy else 20)
        parts.figures(slide, top, content.figures)
    if content.scene:
        left = box._replace(width=0.66 * box.width) if content.points else box
        parts.map_with_legend(slide, left, content.scene)
        box = box._replace(left=left.left + left.width + 18, width=box.width - left.width - 18)
    if content.charts:
        for column, bars in zip(box.columns(len(content.charts), 30), content.charts, strict=True):
            parts.chart(slide, column, bars)
    if content.sheet:
        top, box = box.split(32 * (len(content.sheet.table) + 1.5) if content.points else box.height)
        parts.table(slide, top, content.sheet)
    if content.points:
        parts.points(slide, box, content.points)

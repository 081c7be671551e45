"""Plan: what to build, and where."""

from facloc.figures import maps, sheets, story
from facloc.ui import show, text
from facloc.ui.frame import open_page
from facloc.ui.solving import solved

visit = open_page("plan")
study = solved(visit)

text.title(story.headline(study))
show.figures(story.key_figures(study))
show.map_with_controls(maps.plan_map(study), "plan_map")
text.caption(f"The number on a marker counts its plants. {story.quality(study.result)}")

text.heading(f"What to build: {story.mix(study)}")
show.table(sheets.plants(study))

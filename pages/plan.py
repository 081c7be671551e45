"""Plan: what to build, and where."""

from facloc.figures import maps, sheets, story
from facloc.ui import show, text
from facloc.ui.frame import open_page
from facloc.ui.proof import quality_and_proof
from facloc.ui.solving import solved

visit = open_page("plan")
study = solved(visit)

text.title(story.headline(study))
show.figures(story.key_figures(study))
show.map_with_controls(maps.plan_map(study), "plan_map")
quality_and_proof(visit, study)

text.heading(f"What to build: {story.mix(study)}")
show.table(sheets.plants(study))

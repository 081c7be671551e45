"""The reference tables in docs/ say what the code declares."""

import re
from typing import get_args

from facloc.figures.words.case_summary import reference_rows
from facloc.model.scenario import CHOICES, Scenario, limits, public_name
from facloc.paths import APP_FOLDER

DOCS = APP_FOLDER / "docs"


def markdown(heading, *rows):
    lines = [f"| {' | '.join(row)} |" for row in (heading, *rows)]
    return "\n".join([lines[0], "|---" * len(heading) + "|", *lines[1:]])


def case_table():
    heading, *rows = reference_rows()
    return markdown(heading, *([table, f"`{column}`", *rest] for table, column, *rest in rows))


def scenario_table():
    def takes(field):
        if span := limits(field):
            return " to ".join(f"{end:,.6f}".rstrip("0").rstrip(".") for end in span)
        if Scenario.model_fields[field].annotation is bool:
            return "a switch; `1` in a link"
        if CHOICES[field].form:
            return f"`{CHOICES[field].form}`, repeated"
        words = get_args(Scenario.model_fields[field].annotation)
        return ", ".join(words if isinstance(words[0], str) else get_args(words[0]))

    return markdown(
        ["Name", "Takes", "Meaning"],
        *([f"`{public_name(field)}`", takes(field), choice.help] for field, choice in CHOICES.items()),
    )


def test_the_table_reference_matches_the_schema():
    assert case_table() in (DOCS / "cases.md").read_text(encoding="utf-8")


def test_the_scenario_reference_matches_the_fields():
    assert scenario_table() in (DOCS / "scenarios.md").read_text(encoding="utf-8")


def test_every_link_between_docs_leads_somewhere():
    for page in (APP_FOLDER / "README.md", *DOCS.glob("*.md")):
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)

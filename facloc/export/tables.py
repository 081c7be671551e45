"""A briefing's tables: as a workbook, and as a zip of CSV files."""

import io
import zipfile
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from facloc.analysis.study import Study
from facloc.case.case import Case
from facloc.case.schema import TABLES
from facloc.export.case_workbook import add_case_sheets, workbook_bytes, write_sheet
from facloc.export.csv_file import to_csv
from facloc.figures import compare, inputs, sheets, story
from facloc.figures.formats import Units
from facloc.figures.sheets import Sheet
from facloc.figures.slides import Briefing
from facloc.model.scenario import CHOICES, settled

_FORMATS = {
    "text": "General",
    "whole": "#,##0",
    "decimal": "#,##0.00",
    "share": "0.0%",
    "number": "General",
    "change": "+#,##0;-#,##0;0",
    "fine change": "+#,##0.00;-#,##0.00;0",
}
_SUMMARY_FORMATS = {"%": "0.000%", "count": "#,##0"}


def summary(study: Study, link: str) -> Sheet:
    """The headline numbers, the quality bound and the link."""
    units, result, facts = Units(study.case.settings), study.result, study.result.indicators
    rows = [
        ("Case", study.case.settings.name, ""),
        ("Result", story.headline(study), ""),
        ("Annual cost", study.cost, units.yearly),
        (f"Cost per {units.unit}", study.cost_per_unit, units.per_unit),
        ("Plants", facts["plants"], "count"),
        ("Sites", facts["sites"], "count"),
        ("Demand", facts["demand"], units.daily),
        ("Capacity used", facts["capacity_used"], "%"),
        ("Freight share", facts["freight_share"], "%"),
        ("Lower bound", result.lower_bound, units.yearly),
        ("Quality", story.quality(result), ""),
        ("Link", link, ""),
    ]
    return Sheet.of(
        "summary",
        pd.DataFrame(rows, columns=["a", "b", "c"]),
        a=("Measure", "text"),
        b=("Result", "decimal"),
        c=("Unit", "text"),
    )


def input_sheet(study: Study) -> Sheet:
    """Every choice, with lists in full."""
    case, now = study.case, settled(study.scenario, study.case.settings)
    chosen = inputs.chosen_fields(case, now)
    fields = [
        name for name, choice in CHOICES.items() if name in chosen or name in ("capture", "freight", "method", "seed")
    ]
    rows = [
        (inputs.label(name), inputs.value_text(case, name, (entry,) if CHOICES[name].form else entry))
        for name in fields + ["sea"] * ("sea" not in fields and bool((case["links"]["mode"] == "sea").any()))
        for entry in (getattr(now, name) if CHOICES[name].form else [getattr(now, name)])
    ]
    return Sheet.of("inputs", pd.DataFrame(rows, columns=["a", "b"]), a=("Input", "text"), b=("Chosen", "text"))


def all_sheets(briefing: Briefing) -> list[Sheet]:
    """In a comparison, each table holds every scenario, named in a first column."""
    makers: list[Callable[[Study], Sheet]] = [
        lambda study: summary(study, briefing.link),
        sheets.plants,
        sheets.flows,
        sheets.cost_items,
        sheets.zones,
        input_sheet,
    ]
    if not briefing.compared:
        return [make(briefing.study) for make in makers]
    stacked = []
    for make in makers:
        parts = [(name, make(study)) for name, study in briefing.entries]
        kinds = {"Scenario": "text"} | {heading: kind for _, part in parts for heading, kind in part.kinds.items()}
        table = pd.concat([part.table.assign(Scenario=name) for name, part in parts], ignore_index=True)
        stacked.append(Sheet(parts[0][1].name, table[list(kinds)], kinds))  # type: ignore[arg-type]
    return [stacked[0], compare.numbers_sheet(briefing.entries), *stacked[1:]]


def workbook(briefing: Briefing) -> bytes:
    """The results, then the case with the scenario's capture and rates as its settings."""

    def fill(book: Any) -> None:
        for sheet in all_sheets(briefing):
            rows = sheet.table.to_dict("split")["data"]
            written = write_sheet(
                book, sheet.name, [list(sheet.kinds), *rows], [_FORMATS[kind] for kind in sheet.kinds.values()]
            )
            for number, row in enumerate(rows if sheet.name == "summary" else [], 1):
                if not isinstance(row[-2], str):
                    style = {
                        "num_format": _SUMMARY_FORMATS.get(row[-1], _FORMATS["decimal"]),
                        "align": "left",
                        "indent": 1,
                    }
                    written.write_number(number, len(row) - 2, row[-2], book.add_format(style))
        add_case_sheets(book, _as_solved(briefing.study))

    return workbook_bytes(fill)


def _as_solved(study: Study) -> Case:
    case, now = study.case, settled(study.scenario, study.case.settings)
    rates = {choice.setting: getattr(now, name) for name, choice in CHOICES.items() if choice.setting}
    return Case({name: case[name] for name in TABLES if name != "settings"}, replace(case.settings, **rates))


def csv_zip(briefing: Briefing) -> bytes:
    """One CSV file a table."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for sheet in all_sheets(briefing):
            archive.writestr(f"{sheet.name}.csv", to_csv(sheet.table))
    return file.getvalue()

"""From uploaded files to a case, with help where they do not say enough."""

import hashlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any, Literal, TypeVar

import streamlit as st

from facloc.case.case import Case
from facloc.case.files import MOST_BYTES, TEXT, WORKBOOKS, File, Sheet, read_sheets
from facloc.case.headings import bare
from facloc.case.layout import IGNORED, Draft, drop_other_rows, find_tables
from facloc.case.plain import to_plain
from facloc.case.read import case_from_drafts
from facloc.case.schema import COST_PREFIX, PLANT_TYPES, TABLES
from facloc.errors import InputError
from facloc.figures import case_summary
from facloc.model.build import refuse_too_large
from facloc.ui import show
from facloc.ui.adopting import adopt_button, show_notes
from facloc.ui.text import bullets, caption, heading, plain
from facloc.ui.visit import Visit

Made = TypeVar("Made")


def upload(visit: Visit) -> None:
    """Nothing changes until the viewer has seen what was understood, and accepts it."""
    uploads = st.file_uploader(
        "A workbook, a zip or CSV files. A list of places with name, latitude, "
        "longitude and demand is enough to start.",
        [*TEXT, *WORKBOOKS, ".zip"],
        accept_multiple_files=True,
        max_upload_size=MOST_BYTES // 1_000_000,
    )
    if not uploads:
        return
    try:
        sheets, notes = _sheets([(file.name, file.getvalue()) for file in uploads])
        faults = list[str]()
        with st.spinner("Reading the tables…"):
            drafts = _assigned(sheets, notes, faults)
        if drafts and "places" not in drafts:
            drafts = {name: Draft.exact(name, grid) for name, grid in to_plain(visit.case).items()} | drafts
            notes.append(
                f"There is no places table, so the tables that are missing were taken from {visit.case.settings.name}."
            )
        if drafts and "plant_types" not in drafts and not _ask_for_plants(drafts):
            return
        with st.spinner("Checking the tables…"):
            case = _case(drafts, notes, faults)
    except InputError as error:
        st.error(
            f"**These files cannot be used yet.** The case in use is untouched.\n\n{bullets(error.faults, 200)}",
            icon=":material/error:",
        )
        return
    heading(f"This is what was understood: {case.settings.name}")
    show.figures(case_summary.case_figures(case))
    show_notes(case.notes)
    adopt_button(visit, case, "Use this case")
    show.map_with_controls(case_summary.case_map(case), "upload_map")


def _remembered(name: str, key: object, make: Callable[[], Made]) -> Made:
    """Every click runs the page again, and a national case takes seconds to read."""
    if st.session_state.get(name, [None])[0] != key:
        st.session_state[name] = key, make()
    return st.session_state[name][1]


def _sheets(files: list[File]) -> tuple[list[Sheet], list[str]]:
    key, noted = [(name, hashlib.sha256(content).digest()) for name, content in files], list[str]()
    sheets, notes = _remembered("upload", key, lambda: (read_sheets(files, noted), noted))
    return sheets, list(notes)


def _case(drafts: dict[str, Draft], notes: list[str], faults: list[str]) -> Case:
    key = hashlib.sha256(ascii((drafts, notes, faults)).encode()).digest()
    case = _remembered("uploaded_case", key, lambda: case_from_drafts(drafts, notes, faults))
    refuse_too_large(case)
    return case


def _assigned(sheets: list[Sheet], notes: list[str], faults: list[str]) -> dict[str, Draft]:
    """The tables and columns that were recognised, which the viewer may correct or complete."""
    first_notes, first_faults = list[str](), list[str]()
    found = find_tables(sheets, first_notes, first_faults)
    guesses = {draft.sheet.label: name for name, draft in found.items()} or {
        sheet.label: "places" for sheet in sheets[:1]
    }
    unclear = not found or any(
        draft.missing or max(map(len, draft.columns.values())) > 1 for draft in found.values() if draft.rows
    )
    with st.expander("Which table and column is which", expanded=unclear):
        options, chosen = [IGNORED, *TABLES], dict[str, str]()
        with st.container(horizontal=True):
            for number, sheet in enumerate(sheets[:30]):
                guess = guesses.get(sheet.label, IGNORED)
                choice = st.selectbox(
                    plain(sheet.label), options, options.index(guess), key=f"sheet_{number}_{sheet.label}", width=240
                )
                chosen |= {sheet.label: choice} if choice != guess or not found else {}
        if chosen:
            drafts = find_tables(sheets, notes, faults, chosen)
        else:
            drafts = found
            notes += first_notes
            faults += first_faults
        for draft in drafts.values():
            _assign_columns(draft)
    return drafts


def _assign_columns(draft: Draft) -> None:
    if draft.table.name == "settings":
        return
    st.markdown(f"**{plain(draft.table.name)}**")
    positions, was_missing = [position for position, text in enumerate(draft.headings) if text], draft.missing
    key, given = f"{draft.table.name}_{draft.sheet.label}_{hash(tuple(draft.headings))}", dict(draft.columns)
    with st.container(horizontal=True):
        for column in draft.table.columns:
            fits = given.get(column.name, [])
            index = positions.index(fits[0]) if len(fits) == 1 else None
            choice = st.selectbox(
                plain(column.name),
                positions,
                index,
                draft.headings.__getitem__,
                key=f"{key}_{column.name}",
                help=column.help,
                placeholder="Not given",
                width=170,
            )
            if choice is not None:
                draft.columns[column.name] = [choice]
            elif len(fits) == 1:
                del draft.columns[column.name]
    if draft.table is PLANT_TYPES:
        costs = {fits[0]: name for name, fits in given.items() if name.startswith(COST_PREFIX)}
        picked = st.multiselect("Annual costs", positions, list(costs), draft.headings.__getitem__, key=f"{key}_costs")
        if picked != list(costs):
            draft.columns = {name: fits for name, fits in draft.columns.items() if not name.startswith(COST_PREFIX)}
            draft.columns |= {
                costs.get(p) or COST_PREFIX + bare(draft.headings[p]).replace(" ", "_"): [p] for p in picked
            }
    if was_missing and not draft.missing:
        drop_other_rows(draft)


def _ask_for_plants(drafts: dict[str, Draft]) -> bool:
    """A short form for what a list of places leaves open. False until it is filled in."""
    heading("Now the plants and the rates")
    freight: float | None = 1.0
    if "settings" not in drafts:
        with st.container(horizontal=True):
            name = st.text_input("Name of the case", PurePosixPath(drafts["places"].sheet.file).stem)
            currency, unit = st.text_input("Currency", placeholder="EUR"), st.text_input("Unit of demand", "unit")
            freight = st.number_input("Cost to carry one unit 1 km", 0.0, 1e9, None, format="%g")
            capture = st.number_input("Demand to meet (%)", 0.01, 100.0, 100.0, format="%g")
        rows: list[list[Any]] = [
            ["name", name],
            ["currency", currency],
            ["unit", unit],
            ["freight", freight or 0],
            ["capture", capture / 100],
        ]
        drafts["settings"] = Draft.exact("settings", [["key", "value"], *rows])
    sizes: list[list[Any]] = []
    for number, size in enumerate(("small", "medium", "large")):
        labels: Literal["collapsed", "visible"] = "collapsed" if number else "visible"
        with st.container(horizontal=True):
            row = [
                st.text_input("Plant size", size, key=f"size_{size}", label_visibility=labels),
                st.number_input(
                    "Capacity per day", 0.0, value=None, format="%g", key=f"capacity_{size}", label_visibility=labels
                ),
                st.number_input(
                    "Cost of one plant per year",
                    0.0,
                    value=None,
                    format="%.0f",
                    key=f"cost_{size}",
                    label_visibility=labels,
                ),
                st.number_input("Most at one site", 0, value=4, key=f"most_{size}", label_visibility=labels),
            ]
        sizes += [["" if cell is None else cell for cell in row]] if row[1] is not None or row[2] is not None else []
    drafts["plant_types"] = Draft.exact(
        "plant_types", [["name", "capacity", f"{COST_PREFIX}plants", "max_per_site"], *sizes]
    )
    if ready := bool(sizes) and freight is not None and all("" not in row for row in sizes):
        return ready
    caption("Fill in the transport cost, and the capacity and cost of at least one size. Leave the other sizes empty.")
    return False

"""From uploaded files to a case, with help where they do not say enough."""

import hashlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import TypeVar

import streamlit as st

from facloc.analysis.geography import has_map
from facloc.case.case import Case
from facloc.case.files import MOST_BYTES, TEXT, WORKBOOKS, File, Sheet, read_sheets
from facloc.case.headings import bare
from facloc.case.layout import IGNORED, Draft, drop_other_rows, find_tables
from facloc.case.plain import to_plain
from facloc.case.read import case_from_drafts
from facloc.case.schema import COST_PREFIX, TABLES
from facloc.errors import InputError
from facloc.figures import case_summary
from facloc.model.build import refuse_too_large
from facloc.ui import show
from facloc.ui.adopting import adopt_button, show_notes
from facloc.ui.text import bullets, heading, plain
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
    if has_map(case):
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
    title = PurePosixPath(drafts["places"].sheet.file).stem.removesuffix("places") if "places" in drafts else ""
    case = _remembered("uploaded_case", key, lambda: case_from_drafts(drafts, notes, faults).or_called(title))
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
    unclear |= "places" in found and "lanes" not in found and not found["places"].is_telling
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
    positions = [position for position, text in enumerate(draft.headings) if text]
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
    if draft.table.has_cost_items:
        costs = {fits[0]: name for name, fits in given.items() if name.startswith(COST_PREFIX)}
        picked = st.multiselect("Annual costs", positions, list(costs), draft.headings.__getitem__, key=f"{key}_costs")
        if picked != list(costs):
            draft.columns = {name: fits for name, fits in draft.columns.items() if not name.startswith(COST_PREFIX)}
            draft.columns |= {
                costs.get(p) or COST_PREFIX + bare(draft.headings[p]).replace(" ", "_"): [p] for p in picked
            }
    if draft.columns != given and not draft.missing:
        drop_other_rows(draft)

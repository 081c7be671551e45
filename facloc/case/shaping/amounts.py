"""Which column of a list of places is its demand."""

import numpy as np

from facloc.case.meaning.cells import is_blank
from facloc.case.meaning.headings import called
from facloc.case.meaning.numbers import readings
from facloc.case.reading.draft import Draft
from facloc.case.reading.remarks import Remarks, some
from facloc.case.schema import PLACES


def settle_demand(draft: Draft, remarks: Remarks, chosen: dict[str, str]) -> None:
    """Give the places their column of demand, if they have any. What is `chosen` stays."""
    if not draft.has("demand") and "demand" not in chosen:
        _find_demand(draft, remarks)


def count_blanks_as_zero(draft: Draft, remarks: Remarks) -> None:
    """For rows that have their names."""
    if draft.table is not PLACES or not draft.has("name"):
        return
    if draft.has("demand") and (
        blank := [
            str(name) for name, cell in zip(draft.cells("name"), draft.cells("demand"), strict=True) if is_blank(cell)
        ]
    ):
        remarks.notes.append(f"places: the demand is empty for {some(blank)}, and counts as zero.")
        cells = (0 if is_blank(cell) else cell for cell in draft.cells("demand"))
        if len(draft.columns["demand"]) == 1:
            draft.make("demand", draft.heading("demand"), cells, *draft.columns["demand"])


def _counts_rows(draft: Draft, position: int) -> bool:
    """Whether it runs 1, 2, 3, as an id does."""
    values = [min(readings(cell).values(), default=np.nan) for cell in draft.at(position)[:50]]
    return len(values) > 2 and bool((np.diff(values) == 1).all())


def _find_demand(draft: Draft, remarks: Remarks) -> None:
    """A quantity, or else a population. Two of a kind are left for the user to choose from. An id is never one."""
    numeric = [at for at in draft.spare(numbers=True) if at not in called("id", draft.headings, loosely=True)]
    for entry in ("demand", "quantity", "population"):
        if found := [at for at in called(entry, draft.headings, loosely=True) if at in numeric]:
            draft.columns["demand"] = found
            if entry == "population" and len(found) == 1:
                remarks.notes.append(f"places has no demand, so {draft.label(found[0])} stands in for it, one for one.")
            return
    if not any(draft.headings) and (found := [at for at in numeric if not _counts_rows(draft, at)]):
        draft.columns["demand"] = found[:1]


def count_each_once(draft: Draft, remarks: Remarks) -> None:
    """For places with no demand of any kind."""
    draft.make("demand", "", [1] * len(draft.rows))
    others = [at for at in draft.spare(numbers=True) if not _counts_rows(draft, at)]
    hint = f" If {draft.label(others[0])} is the demand, set places.demand to it." if others else ""
    remarks.notes.append(f"places has no demand column, so each row counts 1.{hint}")

"""Single rows of a list whose positions are missing or wrong. They are mended where that is proven, and all named."""

from collections import Counter
from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np

from facloc.case.checks.strays import SLIPS
from facloc.case.globe import distance_km
from facloc.case.meaning.cells import as_text, is_blank
from facloc.case.meaning.headings import called
from facloc.case.meaning.numbers import is_missing
from facloc.case.positions.axes import Axis, sample_of, values_of
from facloc.case.positions.evidence import (
    FAR_KM,
    IN_TOWN_KM,
    NamedTowns,
    is_at_sea,
    is_on_globe,
    naming_columns,
)
from facloc.case.positions.readings import stated_factor
from facloc.case.reading.draft import Draft
from facloc.case.reading.remarks import Remarks

NEAR_THE_ORIGIN = 3  # degrees; with other points so near, 0 and 0 is a point like them


def mend_slips(draft: Draft, remarks: Remarks, may_move: bool) -> None:
    """For a draft that has its `lat` and `lon`. Unless it `may_move` them, rows in the wrong place are only named."""
    rows = _Rows(draft)
    notes = [*rows.blank_placeholders(), *rows.blank_halves()]
    if np.isfinite(rows.lat + rows.lon).any():
        towns = rows.likeliest_towns()
        if may_move:
            notes += rows.mend(towns)
        notes += rows.doubts(towns)
    remarks.notes += [f"{draft.table.name}: {note}" for note in notes]
    rows.write_back()


def row_names(draft: Draft, chosen: np.ndarray) -> str:
    """The names of all the rows that are marked, with their numbers where a name is not enough."""
    naming = [*called("customer", draft.headings), *draft.columns.get("name", ()), *naming_columns(draft)]
    names = [as_text(cell)[:60] for cell in draft.at(naming[0])] if naming else [""] * len(draft.rows)
    counts = Counter(names)

    def label(name: str, number: int) -> str:
        if not name:
            return f"row {number}"
        return name if counts[name] == 1 else f"{name} (row {number})"

    return ", ".join(label(name, number) for name, number in compress(zip(names, draft.rows, strict=True), chosen))


class _Rows:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._cells = {name: draft.cells(name) for name in ("lat", "lon")}
        factors = [stated_factor(Axis(draft.heading(name), cells, ())) for name, cells in self._cells.items()]
        self._is_as_written = factors == [1, 1]
        self._is_changed = False
        self.lat = values_of(self._cells["lat"]) * factors[0]
        self.lon = values_of(self._cells["lon"]) * factors[1]

    def _set(self, chosen: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> None:
        for name, values in (("lat", lat), ("lon", lon)):
            for row in np.flatnonzero(chosen):
                self._cells[name][row] = "" if np.isnan(values[row]) else float(values[row])
        self.lat, self.lon = np.where(chosen, lat, self.lat), np.where(chosen, lon, self.lon)
        self._is_changed = True

    def write_back(self) -> None:
        """Give the draft the cells, if any was changed."""
        draft = self._draft
        for name, cells in self._cells.items() if self._is_changed else ():
            positions = draft.made[name].positions if name in draft.made else draft.columns[name]
            draft.make(name, draft.heading(name), cells, *positions)

    def blank_placeholders(self) -> Iterator[str]:
        """Programs write 0 and 0, or -999 twice, where they found no position."""
        is_zero = (self.lat == 0) & (self.lon == 0)
        if (np.hypot(self.lat, self.lon)[~is_zero] < NEAR_THE_ORIGIN).any():
            is_zero[:] = False
        is_nines = (self.lat == self.lon) & np.isin(np.abs(self.lat), (999, 9999, 99999))
        if (missing := is_zero | is_nines).any():
            written = f"{self.lat[missing][0]:g}"
            nothing = np.full(len(missing), np.nan)
            self._set(missing, nothing, nothing)
            yield f"{written} and {written} was taken for a missing position, for {row_names(self._draft, missing)}."

    def blank_halves(self) -> Iterator[str]:
        """One coordinate without the other is no position."""
        is_half = np.isnan(self.lat) != np.isnan(self.lon)
        for row in np.flatnonzero(is_half):
            is_half[row] = any(is_blank(cells[row]) or is_missing(cells[row]) for cells in self._cells.values())
        if is_half.any():
            nothing = np.full(len(is_half), np.nan)
            self._set(is_half, nothing, nothing)
            yield f"half a position was taken for a missing one, for {row_names(self._draft, is_half)}."

    def likeliest_towns(self) -> NamedTowns | None:
        """The column whose towns most points are at, or would be but for a slip. Anybody's names must mostly fit."""
        best, most = None, -1
        for position, is_headed in naming_columns(self._draft).items():
            cells = self._draft.at(position)
            if not is_headed and not NamedTowns(sample_of(cells), is_headed).share_known:
                continue
            towns = NamedTowns(cells, is_headed)
            km = towns.km_from(self.lat, self.lon)
            known, fitting = (~np.isnan(km)).sum(), km <= FAR_KM
            if fitting.sum() < known / 2:
                for slip in SLIPS:
                    fitting |= towns.km_from(*slip.undone(self.lat, self.lon)) <= IN_TOWN_KM
            count = int(fitting.sum())
            if count > most and (is_headed or count > max(known / 2, 1)):
                best, most = towns, count
        return best

    def mend(self, towns: NamedTowns | None) -> Iterator[str]:
        """Undo a slip where that takes a row from far away to its town, or from off the globe to among the others."""
        if not self._is_as_written:
            return
        km = towns.km_from(self.lat, self.lon) if towns else np.full(len(self.lat), np.nan)
        for slip in SLIPS:
            lat, lon = slip.undone(self.lat, self.lon)
            proven = np.zeros(len(lat), bool)
            if towns and (km > FAR_KM).any():
                proven = (km > FAR_KM) & (towns.km_from(lat, lon) <= np.minimum(IN_TOWN_KM, km / 4))
            if slip.is_swap:
                proven |= ~is_on_globe(self.lat, self.lon) & self._is_among_the_rest(lat, lon)
            if proven.any():
                self._set(proven, lat, lon)
                km[proven] = 0
                yield f"{slip.fault} for {row_names(self._draft, proven)}. That was put right."

    def _is_among_the_rest(self, lat: np.ndarray, lon: np.ndarray) -> Any:
        sound = is_on_globe(self.lat, self.lon)
        if sound.mean() < 0.5:
            return False
        middle = np.median(self.lat[sound]), np.median(self.lon[sound])
        furthest = np.quantile(distance_km(self.lat[sound], self.lon[sound], *middle), 0.9)
        return is_on_globe(lat, lon) & (distance_km(lat, lon, *middle) <= 2 * furthest)

    def doubts(self, towns: NamedTowns | None) -> Iterator[str]:
        """Name the rows that stay far from their towns, or out at sea."""
        km = towns.km_from(self.lat, self.lon) if towns else np.full(len(self.lat), np.nan)
        is_far = (km > FAR_KM) & np.isfinite(km)
        at_sea = is_at_sea(self.lat, self.lon) & ~(km <= IN_TOWN_KM)
        for chosen, where in (
            (is_far, f"over {FAR_KM} km from any known town of the name beside it"),
            (at_sea & ~is_far, "out at sea"),
        ):
            if chosen.any():
                yield f"the position is {where} for {row_names(self._draft, chosen)}. It was kept; check it."

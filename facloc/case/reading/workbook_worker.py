"""Reads one workbook, as a program of its own: bytes in, JSON out.

A few bytes can describe a sheet of billions of cells, and the reader then asks for the memory and
aborts. Here that costs nothing but this process. It imports nothing of facloc, to start quickly.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

import xlrd
from python_calamine import CalamineWorkbook

MOST_MEMORY, MOST_CELLS = 1_200_000_000, 3_000_000
UNCALCULATED = "=… (a formula that was never calculated; open the workbook and save it again)"
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"

Cell = tuple[str, int, int, str]  # sheet, row, column, text


def read(content: bytes) -> dict[str, list[list[Any]]]:
    """Every sheet's cells, from A1."""
    book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}, 0
    for about in book.sheets_metadata:
        if "WorkSheet" not in str(about.typ):
            continue
        sheet = book.get_sheet_by_name(about.name)
        cells += (sheet.total_height + 1) * (sheet.total_width + 1)
        if cells > MOST_CELLS:
            raise MemoryError
        sheets[about.name] = sheet.to_python(skip_empty_area=False)
    # calamine reads these as empty, and an optional column would silently take its default.
    for name, row, column, text in _cells_without_value(content):
        rows = sheets.get(name, [])
        if (row + 1) * (column + 1) > MOST_CELLS:
            raise MemoryError
        rows += ([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    return sheets


def _cells_without_value(content: bytes) -> Iterator[Cell]:
    """The errors and uncalculated formulas. Those of an xlsb file are not found."""
    if not content.startswith(b"PK"):
        yield from _in_xls(content)
        return
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        yield from _in_ods(archive.read("content.xml")) if "content.xml" in archive.namelist() else _in_xlsx(archive)


def _in_xlsx(archive: zipfile.ZipFile) -> Iterator[Cell]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets, book = {rel.get("Id"): rel.get("Target", "") for rel in relations}, archive.read("xl/workbook.xml")
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        path = target.lstrip("/") if target.startswith("/") else f"xl/{target}"
        if re.search(rb"<(\w+:)?f[\s>/]|t\s*=\s*[\"']e[\"']", xml := archive.read(path)):
            found = _faulty_cells(xml, recalculates=b"fullCalcOnLoad" in book)
            yield from ((sheet.get("name", ""), *cell) for cell in found)


def _faulty_cells(xml: bytes, recalculates: bool) -> Iterator[tuple[int, int, str]]:
    """A row or a cell with no address follows the one before it."""
    row = -1
    for _, line in ElementTree.iterparse(io.BytesIO(xml)):
        if line.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(line.get("r", row + 2)) - 1, -1
        for cell in line.iterfind("{*}c"):
            letters = cell.get("r", "").rstrip("0123456789")
            column = (
                sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
                if letters
                else column + 1
            )
            value, kind = (cell.findtext("{*}v") or "").strip(), cell.get("t")
            # A program that cannot work formulas out leaves nothing, or 0 and a request to recalculate.
            pending = (not value and kind not in ("str", "inlineStr")) or (value == "0" and recalculates)
            if kind == "e":
                yield row, column, value or "#ERROR"
            elif pending and cell.find("{*}f") is not None:
                yield row, column, UNCALCULATED
        line.clear()


def _in_ods(xml: bytes) -> Iterator[Cell]:
    if b'value-type="error"' not in xml:
        return
    for sheet in ElementTree.fromstring(xml).iter(f"{_ODS}table"):
        for rows, line in _spans(sheet.iter(f"{_ODS}table-row"), "rows"):
            for columns, cell in _spans(line, "columns"):
                if cell.get(_ODS_KIND) == "error":
                    text = cell.findtext("{*}p") or "#ERROR"
                    yield from ((sheet.get(f"{_ODS}name", ""), row, column, text) for row in rows for column in columns)


def _spans(elements: Iterable[ElementTree.Element], what: str) -> Iterator[tuple[range, ElementTree.Element]]:
    """In an ods file, one element stands for a run of equal rows or cells."""
    end = 0
    for element in elements:
        start, end = end, end + int(element.get(f"{_ODS}number-{what}-repeated", 1))
        yield range(start, end), element


def _in_xls(content: bytes) -> Iterator[Cell]:
    try:
        book = xlrd.open_workbook(file_contents=content, logfile=sys.stderr, ragged_rows=True)
    except Exception:  # it is stricter than calamine, which has read the values
        return
    for sheet in book.sheets():
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield sheet.name, row, column, xlrd.error_text_from_code.get(cell.value, "#ERROR")


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    sys.stdout.write(json.dumps(read(sys.stdin.buffer.read()), default=str))

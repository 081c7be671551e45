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
from functools import cache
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


def hidden_rows(content: bytes, sheets: dict[str, list[list[Any]]]) -> dict[str, list[int]]:
    """By sheet, the numbers of the rows that hold something and are hidden or filtered out."""
    hidden: dict[str, list[int]] = {}
    for name, rows in _hidden_spans(content):
        grid = sheets.get(name, [])
        filled = [row + 1 for row in rows[: len(grid)] if row < len(grid) and any(cell != "" for cell in grid[row])]
        if filled:
            hidden.setdefault(name, []).extend(filled)
    return hidden


def _hidden_spans(content: bytes) -> Iterator[tuple[str, range]]:
    """Runs of hidden rows, with their sheets. Those of an xlsb file are not found."""
    if not content.startswith(b"PK"):
        for sheet in _xls_sheets(content):
            yield from ((sheet.name, range(row, row + 1)) for row, about in sheet.rowinfo_map.items() if about.hidden)
        return
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            yield from _hidden_in_ods(archive.read("content.xml"))
        else:
            yield from ((name, rows) for name, xml in _xlsx_sheets(archive) for rows in _hidden_in_xlsx(xml))


def _hidden_in_xlsx(xml: bytes) -> Iterator[range]:
    if b"hidden" not in xml:
        return
    number = 0
    for attributes in re.findall(rb"<(?:\w+:)?row\b([^>]*)>", xml):
        address = re.search(rb"\br\s*=\s*[\"'](\d+)", attributes)
        number = int(address[1]) if address else number + 1
        if re.search(rb"\bhidden\s*=\s*[\"'](1|true)", attributes):
            yield range(number - 1, number)


def _hidden_in_ods(xml: bytes) -> Iterator[tuple[str, range]]:
    if b"visibility=" not in xml:
        return
    for sheet in ElementTree.fromstring(xml).iter(f"{_ODS}table"):
        for rows, line in _spans(sheet.iter(f"{_ODS}table-row"), "rows"):
            if line.get(f"{_ODS}visibility") in ("collapse", "filter"):
                yield sheet.get(f"{_ODS}name", ""), rows


def _cells_without_value(content: bytes) -> Iterator[Cell]:
    """The errors and uncalculated formulas. Those of an xlsb file are not found."""
    if not content.startswith(b"PK"):
        yield from _in_xls(content)
        return
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        yield from _in_ods(archive.read("content.xml")) if "content.xml" in archive.namelist() else _in_xlsx(archive)


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    """The name and the XML of each sheet."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        path = target.lstrip("/") if target.startswith("/") else f"xl/{target}"
        yield sheet.get("name", ""), archive.read(path)


def _in_xlsx(archive: zipfile.ZipFile) -> Iterator[Cell]:
    recalculates = b"fullCalcOnLoad" in archive.read("xl/workbook.xml")
    for name, xml in _xlsx_sheets(archive):
        if re.search(rb"<(\w+:)?f[\s>/]|t\s*=\s*[\"']e[\"']", xml):
            yield from ((name, *cell) for cell in _faulty_cells(xml, recalculates))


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


@cache
def _xls_sheets(content: bytes) -> list[Any]:
    """With their formatting, where that can be read. xlrd is stricter than calamine, which has read the values."""
    for has_formatting in (True, False):
        with suppress(Exception):
            options = {"logfile": sys.stderr, "ragged_rows": True, "formatting_info": has_formatting}
            return xlrd.open_workbook(file_contents=content, **options).sheets()
    return []


def _in_xls(content: bytes) -> Iterator[Cell]:
    for sheet in _xls_sheets(content):
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield sheet.name, row, column, xlrd.error_text_from_code.get(cell.value, "#ERROR")


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    workbook = sys.stdin.buffer.read()
    grids = read(workbook)
    sys.stdout.write(json.dumps({"grids": grids, "hidden": hidden_rows(workbook, grids)}, default=str))

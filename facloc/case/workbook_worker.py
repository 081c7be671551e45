"""Reads one workbook, as a program of its own: bytes in, JSON out.

A few bytes can describe a sheet of billions of cells, and the reader then asks for the memory and
aborts. Here that costs nothing but this process. It imports nothing of facloc, to start quickly.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

MOST_MEMORY, MOST_CELLS = 700_000_000, 3_000_000
UNCALCULATED = "=… (a formula that was never calculated; open the workbook and save it again)"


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
        if row < len(rows):
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
    return sheets


def _cells_without_value(content: bytes) -> Iterator[tuple[str, int, int, str]]:
    """The errors and uncalculated formulas of an xlsx file."""
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        targets = {
            rel.get("Id"): rel.get("Target", "")
            for rel in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        }
        book = archive.read("xl/workbook.xml")
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            xml = archive.read(target.lstrip("/") if target.startswith("/") else f"xl/{target}").decode(
                errors="replace"
            )
            for found in (
                re.finditer(r'<c r="([A-Z]+)(\d+)"([^>/]*)>(<f[ >].*?)?(?:<v>([^<]*)</v>|<v\s*/>)?</c>', xml)
                if "<f" in xml or 't="e"' in xml
                else ()
            ):
                letters, row, attributes, formula, value = found.groups()
                # A program that cannot work formulas out leaves nothing, or 0 and a request to recalculate.
                pending = formula and (
                    (not value and 't="str"' not in attributes) or (value == "0" and b"fullCalcOnLoad" in book)
                )
                if pending or 't="e"' in attributes:
                    column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
                    yield (
                        sheet.get("name", ""),
                        int(row) - 1,
                        column - 1,
                        UNCALCULATED if pending else value or "#ERROR",
                    )


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    sys.stdout.write(json.dumps(read(sys.stdin.buffer.read()), default=str))

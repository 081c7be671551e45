"""From files (CSV, workbooks, zips of either) to grids of cells, within limits."""

import csv
import io
import itertools
import json
import re
import subprocess
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from facloc.case.meaning.headings import is_heading
from facloc.case.reading.decoding import code_page, unicode_text
from facloc.errors import InputError

Grid = list[list[Any]]
"""Rows of text, numbers and truth values. An empty cell is ""."""
File = tuple[str, bytes]

MOST_BYTES, MOST_UNPACKED, MOST_FILES, MOST_LINES = 50_000_000, 200_000_000, 200, 500_000
MOST_CELLS = 5_000_000
TEXT, WORKBOOKS = (".csv", ".tsv", ".txt"), (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_END = "\ue000end"


class Sheet(NamedTuple):
    """A CSV file or one sheet of a workbook."""

    name: str
    file: str
    grid: Grid
    separator: str = ""

    @property
    def label(self) -> str:
        """How to point a user to it."""
        return self.file if self.separator else f"{self.file}, sheet {self.name}"


def files_at(path: Path) -> list[File]:
    """A file, or the files of a folder that could hold tables."""
    try:
        if not path.exists():
            raise InputError(f"There is no file or folder called {path}.")
        paths = (
            sorted(p for p in path.iterdir() if p.is_file() and _may_hold_tables(p.name)) if path.is_dir() else [path]
        )
        _refuse_past(sum(p.stat().st_size for p in paths), MOST_BYTES, "The files are")
        return [(p.name, p.read_bytes()) for p in paths]
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error


def read_sheets(files: list[File], notes: list[str]) -> list[Sheet]:
    """Every grid in the files. What a file is follows from its content, not from its name."""
    _refuse_past(sum(len(content) for _, content in files), MOST_BYTES, "The files are")
    files = [inner for file in files for inner in _unzipped(file)]
    if len(files) > MOST_FILES:
        raise InputError(f"There are more than {MOST_FILES} files.")
    _refuse_past(sum(map(_unpacked_size, files)), MOST_UNPACKED, "Unpacked, the files are")
    texts = {name: unicode_text(content) for name, content in files if not _is_workbook(content)}
    if old := [(name, content) for name, content in files if texts.get(name, "") is None]:
        page = code_page(b"\n".join(content for _, content in old))  # one program saved them all
        texts |= {name: content.decode(page, errors="replace") for name, content in old}
        notes.append(
            f"Read as code page {page}: {', '.join(name for name, _ in old)}. "
            "If accents look wrong, save as “CSV UTF-8”."
        )
    return [
        sheet
        for name, content in files
        for sheet in ([_csv(name, texts[name] or "")] if name in texts else _workbook(name, content))
    ]


def _refuse_past(size: int, most: int, what: str) -> None:
    if size > most:
        raise InputError(f"{what} {size / 1e6:,.0f} MB; the limit is {most / 1e6:.0f} MB.")


def _may_hold_tables(name: str) -> bool:
    """Not so the shadow files of macOS, and the lock files of Excel."""
    path = PurePosixPath(name)
    return (
        path.suffix.lower() in TEXT + WORKBOOKS
        and not path.name.startswith((".", "~$"))
        and "__MACOSX" not in path.parts
    )


def _is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK", b"\xd0\xcf\x11\xe0")) and b"\0" in content[:64]


def _archive(file: File) -> zipfile.ZipFile | None:
    try:
        return zipfile.ZipFile(io.BytesIO(file[1])) if file[1].startswith((b"PK\3\4", b"PK\5\6")) else None
    except Exception as error:  # zipfile raises all sorts for damaged bytes
        raise InputError(f"{file[0]} is damaged or was cut short.") from error


def _unpacked_size(file: File) -> int:
    archive = _archive(file)
    return sum(entry.file_size for entry in archive.infolist()) if archive else len(file[1])


def _unzipped(file: File) -> Iterator[File]:
    archive = _archive(file)
    if archive is None or {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
        yield file
        return
    entries = [entry for entry in archive.infolist() if _may_hold_tables(entry.filename.replace("\\", "/"))]
    _refuse_past(sum(entry.file_size for entry in entries), MOST_UNPACKED, "Unpacked, the files are")
    for entry in entries[: MOST_FILES + 1]:
        try:
            with archive.open(entry) as packed:
                content = packed.read(entry.file_size)  # never more than it declares
        except Exception as error:
            raise InputError(f"{file[0]} is damaged, or locked with a password.") from error
        yield entry.filename.replace("\\", "/"), content


def _workbook(name: str, content: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_worker.py"))]
    try:
        answer = subprocess.run(command, input=content, capture_output=True, timeout=60, check=True)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError) as error:
        too_large = isinstance(error, subprocess.TimeoutExpired) or re.search(b"[Mm]emory|Cell limit", error.stderr)
        cause = "has too many cells; the limit is 3 million, counting the empty ones up to the last that is filled"
        raise InputError(
            f"{name} {cause if too_large else 'is damaged, locked with a password, or not a workbook'}."
        ) from error
    return [Sheet(sheet, name, grid) for sheet, grid in json.loads(answer.stdout).items()]


def _csv(name: str, text: str) -> Sheet:
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{name} is neither text, a workbook nor a zip.")
    separators = ",;\t|"
    if declared := re.match(r'"?sep=(.)"?[ ,;]*(?=[\r\n])', text, re.IGNORECASE):
        separators, text = declared[1], text[declared.end() :]
    if max(text.count("\n"), text.count("\r")) > MOST_LINES or max(map(text.count, separators)) > MOST_CELLS:
        raise InputError(f"{name} is too long; the limit is {MOST_LINES:,} rows and 5 million cells.")
    try:
        separator = max(separators, key=lambda separator: _fit(_rows(text[:20_000], separator)))
        *grid, last = _rows(f"{text}\n{_END}", separator)
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name} has a quotation mark that is never closed, or is not a table.") from error
    if last != [_END]:
        raise InputError(f"{name}, row {len(grid) + 1}: a quotation mark is never closed.")
    return Sheet(PurePosixPath(name).stem, name, grid, separator)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text.replace("\r\r\n", "\n"), newline=""), delimiter=separator, skipinitialspace=True)


def _fit(rows: Iterator[list[str]]) -> tuple[int, int]:
    """The right separator gives known headings; failing that, many rows of the same width."""
    first = list(itertools.islice(rows, 40))
    widths = Counter(len(row) for row in first if len(row) > 1)
    return max((sum(map(is_heading, row[:100])) for row in first if len(row) > 1), default=0), max(
        widths.values(), default=0
    )

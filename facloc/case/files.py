"""From a folder, a zip or a workbook to one grid of text cells per table."""

import codecs
import csv
import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from facloc.case.names import fold
from facloc.case.schema import TABLES
from facloc.errors import InputError

Grid = list[list[Any]]
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def read_grids(path: Path) -> dict[str, Grid]:
    """The grids of the case at `path`, by table name. Files that are no table are passed over."""
    grids: dict[str, Grid] = {}
    try:
        for table, grid in _grids(path):
            if table in grids:
                raise InputError(f"{path.name} holds two “{table}” tables; keep one.")
            grids[table] = grid
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except (zipfile.BadZipFile, zlib.error, CalamineError, RuntimeError) as error:
        raise InputError(f"{path.name} is damaged, locked, or not what its name says.") from error
    return grids


def identifier(heading: str) -> str:
    """A file name, sheet name or heading as the schema spells it."""
    return fold(heading).replace(" ", "_")


def _grids(path: Path) -> Iterator[tuple[str, Grid]]:
    if path.is_dir():
        for table, name in _csv_files(file.name for file in path.iterdir()):
            yield table, _parse_csv(name, (path / name).read_bytes())
    elif not path.exists():
        raise InputError(f"There is no file or folder called {path}.")
    elif path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            for table, name in _csv_files(archive.namelist()):
                yield table, _parse_csv(name, archive.read(name))
    elif path.suffix.lower() in WORKBOOKS:
        book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
        for name in book.sheet_names:
            if identifier(name) in TABLES:
                rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                yield identifier(name), [[as_text(cell) for cell in row] for row in rows]
    else:
        raise InputError(f"{path.name} is not a case: give a folder of CSV files, a zip or a workbook.")


def _csv_files(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    for name in sorted(names):
        file = PurePosixPath(name)
        if file.suffix.lower() == ".csv" and identifier(file.stem) in TABLES:
            yield identifier(file.stem), name


def as_text(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _parse_csv(name: str, content: bytes) -> Grid:
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if utf16 else "utf-8-sig")
        return list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True))
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{name} is not UTF-8 text; save it as “CSV UTF-8”.") from error

"""From a grid of text to the checked rows of one table."""

from facloc.case.cells import parse_cell
from facloc.case.files import Grid, identifier
from facloc.case.names import Names
from facloc.case.schema import COST_PREFIX, PLACES, PLANT_TYPES, Column, Table, Value, cost_column
from facloc.errors import InputError

Rows = dict[int, dict[str, Value]]
"""Values by row number, as a spreadsheet counts rows, and column name."""


def parse_table(table: Table, grid: Grid, names: dict[str, Names], faults: list[str]) -> Rows:
    """The rows of `grid`. A bad cell is left out of its row and described in `faults`."""
    lines = [(number, cells) for number, cells in enumerate(grid, 1) if "".join(cells).strip()]
    if len(lines) < 2:
        if table.required:
            faults.append(f"The {table.name} table is missing or has no rows.")
        return {}
    headings = [identifier(cell) for cell in lines[0][1]]
    columns = _columns(table, headings, faults)
    rows: Rows = {}
    for number, cells in lines[1:] if columns else []:
        where = f"{table.name}, row {number}"
        if "".join(cells[len(headings) :]).strip():
            faults.append(f"{where}: more cells than headings; put quotes round text with a comma.")
        texts = dict(zip(headings, cells, strict=False))
        row = rows[number] = {}
        for column in columns:
            try:
                value = parse_cell(texts.get(column.name, ""), column)
                known = names.get(column.refers_to)
                row[column.name] = known.find(str(value)) if known else value
            except InputError as error:
                faults.append(f"{where}, column {column.name}: {error}")
        if table is PLACES and not texts.get("candidate", "").strip():
            row["candidate"] = bool(row.get("demand"))
    faults += _repeats(table, rows)
    return rows


def _columns(table: Table, headings: list[str], faults: list[str]) -> list[Column]:
    columns = list(table.columns)
    missing = [c.name for c in columns if c.default is None and c.name not in headings]
    if table is PLANT_TYPES:
        costs = [cost_column(h) for h in dict.fromkeys(headings) if h.startswith(COST_PREFIX)]
        columns += costs
        missing += [] if costs else [f"{COST_PREFIX}<item>"]
    twice = [c.name for c in columns if headings.count(c.name) > 1]
    if missing:
        faults.append(
            f"{table.name}: no column {', '.join(missing)}. The first row should hold the headings, "
            f"separated by commas; it reads “{', '.join(headings)[:80]}”."
        )
    faults += [f"{table.name}: two columns are headed {name}; keep one." for name in twice]
    return [] if missing or twice else columns


def _repeats(table: Table, rows: Rows) -> list[str]:
    seen: dict[tuple[Value, ...], list[int]] = {}
    for number, row in rows.items():
        if table.key and all(name in row for name in table.key):
            seen.setdefault(tuple(row[name] for name in table.key), []).append(number)
    return [
        f"{table.name}, rows {' and '.join(map(str, numbers))}: "
        f"“{' to '.join(map(str, key))}” is there more than once; keep one row or rename one."
        for key, numbers in seen.items()
        if len(numbers) > 1
    ]

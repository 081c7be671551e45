"""Printing results as Markdown, a row at a time."""


def table(*headings: str) -> None:
    """Start a table."""
    print()
    row(*headings)
    print("|" + "---|" * len(headings))


def row(*cells: object) -> None:
    """One row."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def above(percent: float) -> str:
    """A distance from an optimum. Published optima are rounded, so it may be a hair below zero."""
    return f"{max(percent, 0):.4f}%"

"""`facloc backup` and `facloc restore`."""

from pathlib import Path
from typing import Annotated

import typer

from facloc.cli.options import refusing_bad_input, tell
from facloc.store import backup as copies
from facloc.store.database import Database, home_folder

File = Annotated[Path, typer.Argument(metavar="FILE")]


def backup(file: File) -> None:
    """Copy the boards, cases and results to a file. The server may be running."""
    with refusing_bad_input():
        copies.back_up(database := Database(home_folder()), file)
    tell(f"Copied {database.path} to {file}.")


def restore(file: File) -> None:
    """Check a backup and put it in place of the database, which is kept. The server may be running."""
    with refusing_bad_input():
        kept = copies.restore(database := Database(home_folder()), file)
    tell(f"Restored {database.path}." + f" What it held is in {kept}." * bool(kept))

"""`facloc app`."""

import os
from typing import Annotated

import typer

from facloc.cli.options import CasePath, Read, Scheduler, SkipUnplaced, open_case, refusing_bad_input
from facloc.garbage import no_collection
from facloc.model.build import refuse_too_large
from facloc.paths import APP_FOLDER
from facloc.solvers.warm_up import warm_up_beside_pages
from facloc.store.database import megabytes_setting


def app(
    path: CasePath = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="By default 8501, or the next one free.")] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but this machine's own needs sign-in or --public.")
    ] = "localhost",
    public: Annotated[
        bool, typer.Option("--public", help="Let anyone who can reach the address in, with no sign-in.")
    ] = False,
    scheduler: Scheduler = None,
    read: Read = None,
    skip_unplaced: SkipUnplaced = False,
) -> None:
    """Open the dashboard."""
    if scheduler:
        os.environ["FACLOC_SCHEDULER"] = scheduler
    with refusing_bad_input():
        for name in ("FACLOC_CACHE_MB", "FACLOC_QUOTA_MB"):
            megabytes_setting(name, 0)
        case = open_case(path, read, skip_unplaced) if path else None
        if case:
            refuse_too_large(case)
        warm_up_beside_pages()
        with no_collection():
            from facloc.ui.frame.server import run_server  # Streamlit is slow to import, and no other command needs it

        run_server(APP_FOLDER / "app.py", host, port, public, case)

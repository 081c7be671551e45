"""`facloc app`."""

import os
from typing import Annotated

import typer

from facloc.cli.options import Scheduler, tell
from facloc.paths import APP_FOLDER
from facloc.solvers.warm_up import warm_up
from facloc.ui.server import run_server


def app(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="By default 8501, or the next one free.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "localhost",
    scheduler: Scheduler = None,
) -> None:
    """Open the dashboard."""
    if scheduler:
        os.environ["FACLOC_SCHEDULER"] = scheduler
    warm_up(tell)
    run_server(APP_FOLDER / "app.py", host, port)

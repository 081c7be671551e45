"""`facloc app`."""

from typing import Annotated

import typer

from facloc.cli.options import tell
from facloc.paths import APP_FOLDER
from facloc.solvers.warm_up import warm_up
from facloc.ui.server import run_server


def app(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="By default 8501, or the next one free.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "localhost",
) -> None:
    """Open the dashboard."""
    warm_up(tell)
    run_server(APP_FOLDER / "app.py", host, port)

"""The commands, gathered."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from facloc.cli.backup import backup, restore
from facloc.cli.distances import distances
from facloc.cli.export import export
from facloc.cli.options import NO_PLAN, tell, with_scenario_flags
from facloc.cli.serve import app
from facloc.cli.solve import solve
from facloc.cli.sweep import sweep
from facloc.paths import version
from facloc.solvers.mip.highs import WorkerDiedError

commands = typer.Typer(
    help="Where to build plants, how big, and which places each should supply.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"facloc {version()}")
        raise typer.Exit


@commands.callback()
def _options(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    pass


for plain_command in (app, backup, restore, distances):
    commands.command()(plain_command)
for command in (solve, sweep, export):
    commands.command()(with_scenario_flags(command))


def main() -> None:
    """Run the command line."""
    gc.freeze()  # or Python spends half a second collecting the libraries' objects, now and then and before it ends
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page cannot print every name
    try:
        commands(prog_name="facloc")
    except WorkerDiedError as error:
        tell(str(error))
        sys.exit(NO_PLAN)

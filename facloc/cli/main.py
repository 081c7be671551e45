"""The commands, gathered."""

import io
import sys

import typer

from facloc.cli.export import export
from facloc.cli.options import NO_PLAN, tell, with_scenario_flags
from facloc.cli.serve import app
from facloc.cli.solve import solve
from facloc.cli.sweep import sweep
from facloc.solvers.mip.highs import WorkerDiedError

commands = typer.Typer(
    help="Where to build plants, how big, and which places each should supply.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
commands.command()(app)
for command in (solve, sweep, export):
    commands.command()(with_scenario_flags(command))


def main() -> None:
    """Run the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page cannot print every name
    try:
        commands(prog_name="facloc")
    except WorkerDiedError as error:
        tell(str(error))
        sys.exit(NO_PLAN)

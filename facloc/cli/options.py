"""The options that the solving commands share, and how they report bad input."""

import inspect
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from facloc.errors import InputError
from facloc.model.links import from_query
from facloc.model.scenario import CHOICES, public_name

BAD_INPUT, NO_PLAN = 2, 3

CasePath = Annotated[
    Path | None,
    typer.Argument(
        metavar="[CASE]", help="A folder of CSV files, a zip or a workbook. Mexico if left out.", show_default=False
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]


def tell(message: str) -> None:
    """Say something that is not the result."""
    typer.echo(message, err=True)


@contextmanager
def refusing_bad_input(as_json: bool = False) -> Iterator[None]:
    """Turn an `InputError` into its message and exit code 2."""
    try:
        yield
    except InputError as error:
        tell(str(error))
        if as_json:
            typer.echo(json.dumps({"status": "error", "message": str(error)}))
        raise typer.Exit(BAD_INPUT) from error


def with_scenario_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `scenario` argument with one flag for each field of `Scenario`."""

    @wraps(command)
    def parsed(**given: Any) -> None:
        query = {field: _texts(given.pop(field)) for field in CHOICES}
        with refusing_bad_input(given.get("as_json", False)):
            command(scenario=from_query(query), **given)

    own = [p for name, p in inspect.signature(command).parameters.items() if name != "scenario"]
    parameters = [*own, *map(_flag, CHOICES)]
    parsed.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    parsed.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return parsed


def _flag(field: str) -> inspect.Parameter:
    """Values stay text, so that flags and links are checked by the same code and in the same words."""
    choice = CHOICES[field]
    option = typer.Option(
        f"--{public_name(field)}", help=choice.help, metavar="VALUE", rich_help_panel=choice.group.capitalize()
    )
    return inspect.Parameter(
        field, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[str | None, option]
    )


def _texts(value: str | None) -> list[str]:
    return [] if value is None else [value]

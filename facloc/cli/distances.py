"""`facloc distances`."""

import secrets
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from facloc.case.case import Case
from facloc.case.read import case_from_files
from facloc.case.schema import TABLES
from facloc.cli.options import CasePath, Read, SkipUnplaced, in_view, open_case, refusing_bad_input, tell
from facloc.errors import InputError
from facloc.figures.words.formats import counted
from facloc.router import findings
from facloc.router.osrm import Router
from facloc.router.request import request_for
from facloc.router.routing import routed
from facloc.solvers.progress import Progress

INTERRUPTED = 130


def distances(
    path: CasePath = None,
    *,
    address: Annotated[
        str, typer.Option("--router", metavar="URL", envvar="FACLOC_ROUTER", help="The address of an OSRM server.")
    ],
    to: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .xlsx, or .zip for CSV tables.")],
    read: Read = None,
    skip_unplaced: SkipUnplaced = False,
) -> None:
    """Ask a router for kilometres and minutes, and write the case again with them. Positions go to that server."""
    from facloc.export.case_workbook import CASE_FORMATS  # slow to import, and the other commands do not need it

    with refusing_bad_input():
        router = Router(address)
        if to.suffix.lower() not in CASE_FORMATS:
            raise InputError(f"to cannot be “{to.name}”: it should end in {' or '.join(CASE_FORMATS)}.")
        _refuse_bad_target(path, to)
        request = request_for(open_case(path, read, skip_unplaced))
        _pass_on(findings.what_to_expect(request))
        pairs = len(request.start)
        tell(findings.what_is_sent(request, router) if pairs else "There is nothing to ask, so nothing is sent.")
        progress = Progress()
        doing = f"Asking for {counted(pairs, 'pair')}"
        outcome = in_view(partial(routed, request, router, progress), progress, lambda: doing)
        if outcome is None:
            tell("Stopped. Nothing was written.")
            raise typer.Exit(INTERRUPTED)
        _pass_on(outcome.notes)
        tell("Writing the file, and reading it back…")
        content = CASE_FORMATS[to.suffix.lower()](outcome.case)
        _refuse_unless_it_reads_back(outcome.case, to, content)
        _write_whole(to, content)
    tell(f"Wrote {to}, with the router’s kilometres and minutes for {counted(outcome.pairs, 'pair')}.")


def _pass_on(notes: Iterable[str]) -> None:
    for note in notes:
        tell(f"Note: {note}")


def _refuse_bad_target(path: Path | None, to: Path) -> None:
    if not to.parent.is_dir():
        raise InputError(f"to cannot be “{to}”: there is no folder {to.parent}.")
    if to.is_dir():
        raise InputError(f"to cannot be “{to}”: that is a folder.")
    if path and to.resolve() == path.resolve():
        raise InputError(f"to cannot be “{to}”: that would overwrite the case.")
    if path and to.resolve().parent == path.resolve() and to.suffix.lower() == ".xlsx":
        raise InputError(f"to cannot be “{to}”: in the case’s folder, it would be read as a part of the case.")


def _refuse_unless_it_reads_back(case: Case, to: Path, content: bytes) -> None:
    """The file may have gained a table of sites, and must hold every other table as it is."""
    other = ".zip" if to.suffix.lower() == ".xlsx" else ".xlsx"
    refusal = f"{to} was not written, since it would not read back as this case. Try a file that ends in {other}."
    try:
        again = case_from_files([(to.name, content)])
    except InputError as error:
        raise InputError(refusal, *error.faults[:3]) from error
    kept = [name for name in TABLES if name != "settings" and case.rows(name)]
    if changed := [name for name in kept if not again[name].equals(case[name])]:
        raise InputError(refusal, f"These tables would change: {', '.join(changed)}.")
    if again.settings != case.settings:
        raise InputError(refusal, "The settings would change.")


def _write_whole(to: Path, content: bytes) -> None:
    """The file gets its name only when it is whole, so a failure leaves what was there."""
    unfinished = to.with_name(f".facloc-{secrets.token_hex(8)}")
    try:
        try:
            unfinished.write_bytes(content)
            unfinished.replace(to)
        finally:
            unfinished.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {to}: {error.strerror}.") from error

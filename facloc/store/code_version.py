"""A name for all the code that can change a plan. It is derived from the source, so that nothing can be left out."""

import hashlib
import re
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from facloc.paths import DATA_FOLDER, PACKAGE

# These only show a plan, or make a case. `make lint` holds that no solver imports them.
_SHOWING = {"figures", "export", "router", "ui", "cli", "_app"}


@cache
def solver_version(package: Path = PACKAGE, roads_folder: Path = DATA_FOLDER / "roads") -> str:
    """A digest of the source and the roads, and the version of each library that it imports or that those need."""
    files = sorted(file.relative_to(package).parts for file in package.rglob("*.py"))
    source = b"".join(package.joinpath(*parts).read_bytes() for parts in files if parts[0] not in _SHOWING)
    imported = {
        name.decode() for name in re.findall(rb"^ *(?:from (?=\S+ import )|import )(\w+)", source, re.MULTILINE)
    }
    libraries = _with_their_needs(imported - sys.stdlib_module_names - {"facloc"})
    roads = b"".join(file.read_bytes() for file in sorted(roads_folder.glob("*.parquet")))
    return " ".join([hashlib.sha256(source + roads).hexdigest(), *sorted(libraries)])


def _with_their_needs(modules: Iterable[str]) -> set[str]:
    found, waiting = set[str](), list(modules)
    while waiting:
        try:
            library = metadata.distribution(waiting.pop()).metadata
        except metadata.PackageNotFoundError:  # an extra, or one for another platform
            continue
        if (name := f"{library['Name']}=={library['Version']}") not in found:
            found.add(name)
            needs = library.get_all("Requires-Dist") or []
            waiting += [re.split(r"[^\w.-]", need)[0] for need in needs if "extra ==" not in need]
    return found

"""Where the bundled files are, in a checkout and in an installed wheel."""

import tomllib
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
APP_FOLDER = PACKAGE / "_app" if (PACKAGE / "_app").is_dir() else PACKAGE.parent
DATA_FOLDER = APP_FOLDER / "data"


def version() -> str:
    """That of the checkout, or else of the installed package."""
    if (project := APP_FOLDER / "pyproject.toml").is_file():
        return str(tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"])
    return metadata.version("facloc")

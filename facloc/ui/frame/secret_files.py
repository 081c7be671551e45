"""Streamlit's secrets, read from disk each time and strictly.

`st.secrets` passes over a missing or broken file, which could turn sign-in off. It also keeps what it first read if
the file is ever missing for a moment, or is replaced by an older one, which would keep a removed person in.
"""

import tomllib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from streamlit import config

from facloc.errors import InputError

_OPTION = "secrets.files"


def secret_paths() -> list[str]:
    """The files and folders that Streamlit takes secrets from."""
    paths = config.get_option(_OPTION)
    if not isinstance(paths, list | tuple) or not all(isinstance(path, str) for path in paths):
        raise InputError(f'In {config.get_where_defined(_OPTION)}, [secrets] needs a list: files = ["secrets.toml"].')
    return list(paths)


def read_secrets() -> Mapping[str, Any]:
    """Every secret. Raises `InputError` if some may be missing.

    Where they are is a setting, so this must not be called before Streamlit has parsed its settings.
    """
    named = config.is_manually_set(_OPTION)
    secrets: dict[str, Any] = {}
    try:
        for path in config.get_config_files("config.toml"):
            _check_settings(Path(path))
        for path in secret_paths():
            if _exists(Path(path)):
                secrets |= _secrets_at(Path(path))
            elif named:
                raise InputError(f"The secrets are said to be in {path}, which does not exist.")
    except (OSError, UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"The secrets cannot be read. {error}") from error
    if named and not secrets:
        raise InputError(f"The secrets are said to be in {', '.join(secret_paths()) or 'no file'}, but there are none.")
    return secrets


def _secrets_at(path: Path) -> dict[str, Any]:
    """Those of a TOML file, or of a folder that has a subfolder for each section and a file for each value."""
    if path.suffix == ".toml":
        return tomllib.loads(path.read_text(encoding="utf-8"))
    return {section.name: _section(section) for section in _entries(path)}


def _section(folder: Path) -> dict[str, str] | str:
    """A subfolder's values. As in Streamlit, its only file stands for the subfolder."""
    values = {file.name: file.read_text(encoding="utf-8").strip() for file in _entries(folder) if not file.is_dir()}
    return next(iter(values.values())) if len(values) == 1 else values


def _entries(folder: Path) -> list[Path]:
    """What a folder holds, less the entries with two dots in which Kubernetes keeps its own copies."""
    return [entry for entry in folder.iterdir() if not entry.name.startswith("..")]


def _check_settings(path: Path) -> None:
    """Settings that Streamlit ignores may be the ones that say where the secrets are."""
    try:
        given = _settings_for_secrets(path.read_text(encoding="utf-8") if _exists(path) else "")
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{path} may say where the secrets are, and cannot be read. {error}") from error
    if unknown := given - {"files"}:
        raise InputError(f"In {path}, [secrets] takes only files, not {', '.join(sorted(unknown))}.")


@lru_cache(maxsize=8)
def _settings_for_secrets(text: str) -> frozenset[str]:
    """Kept by the file's text, which is still read for every page."""
    return frozenset(tomllib.loads(text).get("secrets", {}))


def _exists(path: Path) -> bool:
    """A link to nothing is a fault, not an absence: what it led to may not be mounted."""
    for part in (path, *path.parents):
        if part.exists():
            return part == path
        if part.is_symlink():
            raise InputError(f"{part} is a link that leads nowhere, so secrets may be missing.")
    return False

"""Streamlit's secrets, read strictly: it passes over a missing or broken file, which could turn sign-in off."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import config
from streamlit.errors import StreamlitSecretNotFoundError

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

    Streamlit keeps what it first reads, so this must not be called before it has parsed its settings.
    """
    named = config.is_manually_set(_OPTION)
    try:
        for path in config.get_config_files("config.toml"):
            _check_settings(Path(path))
        for path in secret_paths():
            if not _exists(Path(path)) and named:
                raise InputError(f"The secrets are said to be in {path}, which does not exist.")
        secrets = dict(st.secrets)
    except (OSError, UnicodeDecodeError) as error:
        if not (isinstance(error, StreamlitSecretNotFoundError) and error.error_id == "no-secrets-found"):
            raise InputError(f"The secrets cannot be read. {error}") from error
        secrets = {}
    if named and not secrets:
        raise InputError(f"The secrets are said to be in {', '.join(secret_paths()) or 'no file'}, but there are none.")
    return secrets


def _check_settings(path: Path) -> None:
    """Settings that Streamlit ignores may be the ones that say where the secrets are."""
    try:
        settings = tomllib.loads(path.read_text(encoding="utf-8")) if _exists(path) else {}
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{path} may say where the secrets are, and cannot be read. {error}") from error
    if unknown := set(settings.get("secrets", {})) - {"files"}:
        raise InputError(f"In {path}, [secrets] takes only files, not {', '.join(sorted(unknown))}.")


def _exists(path: Path) -> bool:
    """A link to nothing is a fault, not an absence: what it led to may not be mounted."""
    for part in (path, *path.parents):
        if part.exists():
            return part == path
        if part.is_symlink():
            raise InputError(f"{part} is a link that leads nowhere, so secrets may be missing.")
    return False

"""Matching names the way people mean them."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from facloc.errors import InputError

_STROKED = str.maketrans("łøđı’", "lodi'")


@lru_cache(maxsize=8192)
def fold(name: str) -> str:
    """The name without differences of letter case, accents or spacing."""
    if name.isascii():
        return " ".join(name.lower().split())
    letters = unicodedata.normalize("NFKD", name).casefold()
    return " ".join("".join(c for c in letters if not "\u0300" <= c <= "\u036f").translate(_STROKED).split())


def _squeezed(name: str) -> str:
    return fold(name).replace(" ", "")


class Names:
    """Finds a name in a list, however it was typed. An exact match always wins."""

    def __init__(self, names: Iterable[str], kind: str, aliases: Mapping[str, str] | None = None) -> None:
        self._kind = kind
        self._spellings: dict[str, list[str]] = {}
        for name in names:
            self._spellings.setdefault(_squeezed(name), []).append(name)
        for alias, name in (aliases or {}).items():
            self._spellings.setdefault(_squeezed(alias), [name])

    def find(self, typed: str) -> str:
        """The list's own spelling of `typed`."""
        matches = self._spellings.get(_squeezed(typed), [])
        if typed in matches:
            return typed
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise InputError(f"“{typed}” could be {' or '.join(matches)}; spell it as one of them.")
        close = difflib.get_close_matches(_squeezed(typed), self._spellings, n=1)
        hint = f" Did you mean {self._spellings[close[0]][0]}?" if close else ""
        raise InputError(f"“{typed}” is not a {self._kind} of this case.{hint or ' Check the spelling.'}")

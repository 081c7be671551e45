"""Numbers with a unit and a sensible precision."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from facloc.case.case import Settings

_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))


def number(value: float, digits: int = 3) -> str:
    """At least this many significant digits, grouped, with no trailing zeros."""
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = f"{value:,.{min(decimals, 12)}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def scale_of(value: float) -> tuple[float, str]:
    """The divisor and its word for a number of this size."""
    return next((scale for scale in _SCALES if abs(value) >= scale[0] * 0.9995), (1.0, ""))


def short(value: float, digits: int = 3) -> str:
    """2.04 bn, 15.6 m, 3,850."""
    divisor, word = scale_of(value)
    return f"{number(value / divisor, digits)} {word}".strip()


def percent(share: float, digits: int = 2) -> str:
    """1.2%. Close to 100% it gains digits, so that "nearly all" never reads as "all"."""
    if 0.9 < share < 1 - 1e-9:
        return f"{100 * share:.{min(max(math.ceil(-math.log10(100 - 100 * share)), 1), 4)}f}".removesuffix(".0") + "%"
    return f"{number(100 * share, digits)}%"


def signed(text: str) -> str:
    """A formatted change with its sign."""
    return text if text.startswith("−") or text.split()[0].rstrip("%") == "0" else f"+{text}"


def counted(count: float, noun: str, plural: str = "") -> str:
    """1 plant, 3 plants."""
    return f"{count:,.0f} {noun if count == 1 else plural or noun + 's'}"


def joined(phrases: Iterable[str], most: int = 6) -> str:
    """A, B and C; or A, B and 9 more."""
    items = list(phrases)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


@dataclass(frozen=True)
class Units:
    """A case's currency and unit, in the phrases that pages and exports share."""

    settings: Settings

    @property
    def unit(self) -> str:
        """One of whatever is made: "tonne"."""
        return self.settings.unit

    @property
    def plural(self) -> str:
        """Words take an s; symbols such as "kg" and "m3" do not."""
        unit = self.unit
        if len(unit) < 3 or not unit.isalpha() or not unit.islower() or unit.endswith("s"):
            return unit
        return unit + ("es" if unit.endswith(("x", "ch", "sh")) else "s")

    @property
    def daily(self) -> str:
        """tonnes a day"""
        return f"{self.plural} a day"

    @property
    def yearly(self) -> str:
        """pesos a year"""
        return f"{self.settings.currency} a year".strip()

    @property
    def per_unit(self) -> str:
        """pesos per tonne"""
        return f"{self.settings.currency} per {self.unit}".strip()

    def money(self, value: float, digits: int = 3) -> str:
        """2.04 bn pesos"""
        return f"{short(value, digits)} {self.settings.currency}".strip()

    def annual(self, value: float) -> str:
        """2.04 bn pesos a year"""
        return f"{short(value)} {self.yearly}"

    def amount(self, value: float) -> str:
        """16 tonnes a day"""
        return f"{number(value)} {self.unit if value == 1 else self.plural} a day"

    def unit_cost(self, value: float) -> str:
        """3,850 pesos per tonne"""
        return f"{short(value, 4)} {self.per_unit}"


def clipped(text: str, width: int) -> str:
    """The text, cut to fit."""
    return text if len(text) <= width else text[: width - 1] + "…"

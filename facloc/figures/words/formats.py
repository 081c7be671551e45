"""Numbers with a unit and a sensible precision."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from facloc.analysis.relevance import has_money
from facloc.analysis.study import Study
from facloc.case.case import Case, Settings
from facloc.case.globe import KM_PER_MILE
from facloc.case.nouns import plural, singular
from facloc.model.scenario import Scenario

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
    comma = "; " if any(", " in item for item in items) else ", "
    return " and ".join(filter(None, [comma.join(items[:-1]), *items[-1:]]))


def capitalised(text: str) -> str:
    """With its first letter in upper case, and the others as they are."""
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class Units:
    """A case's own words and units, in the phrases that pages and exports share."""

    settings: Settings
    has_money: bool = True

    @classmethod
    def of(cls, subject: Case | Study, scenario: Scenario | None = None) -> "Units":
        """A scenario may put a price on a case that has none."""
        case, scenario = (subject, scenario) if isinstance(subject, Case) else (subject.case, subject.scenario)
        priced = scenario and (scenario.freight not in (None, 1) or scenario.freight_change or scenario.lost_sale)
        return cls(case.settings, bool(priced) or has_money(case))

    def priced(self, text: str) -> str:
        """One of our own phrases about cost. With no money it is about haulage: the amount times the distance."""
        if self.has_money:
            return text
        return re.sub("Delivered cost|[Cc]ost", lambda found: "haulage" if found[0] == "cost" else "Haulage", text)

    @property
    def currency(self) -> str:
        """pesos, or with no money pallet-km"""
        return self.settings.currency if self.has_money else f"{self.unit}-km"

    @property
    def unit(self) -> str:
        """One of whatever is made: "tonne"."""
        return singular(self.settings.unit)

    @property
    def plant(self) -> str:
        """warehouse"""
        return self.settings.plant_word(1)

    @property
    def plants(self) -> str:
        """warehouses"""
        return self.settings.plant_word(2)

    def count(self, plants: float) -> str:
        """3 warehouses"""
        return counted(plants, self.plant, self.plants)

    def worded(self, text: str) -> str:
        """One of our own sentences about plants, in the case's word for them. It must hold no user's text."""

        def own(found: re.Match[str]) -> str:
            word = self.plants if found[3] else self.plant
            article = (found[1] or "").rstrip() + "n" * (word[0].lower() in "aeio") + " " if found[1] else ""
            return article + (capitalised(word) if found[2] == "P" else word)

        return re.sub(r"\b([Aa] )?([Pp])lant(s)?\b", own, text)

    @property
    def rate(self) -> str:
        """tonnes a day"""
        return f"{plural(self.unit)} a {self.settings.period}"

    @property
    def km_per_length(self) -> float:
        """The kilometres in one of the case's units of distance."""
        return KM_PER_MILE if self.settings.distance_unit == "miles" else 1.0

    def distance(self, km: float, digits: int = 3) -> str:
        """120 km, or 74.6 miles"""
        shown = number(km / self.km_per_length, digits)
        return f"{shown} {self.settings.distance_unit.removesuffix('s' * (shown == '1'))}"

    @property
    def per_length(self) -> str:
        """pesos per tonne-km"""
        return f"{self.per_unit}-{self.settings.distance_unit.removesuffix('s')}"

    @property
    def yearly(self) -> str:
        """pesos a year"""
        return f"{self.currency} a year".strip()

    @property
    def per_unit(self) -> str:
        """pesos per tonne"""
        return f"{self.currency} per {self.unit}".strip() if self.has_money else "km"

    def money(self, value: float, digits: int = 3) -> str:
        """2.04 bn pesos"""
        return f"{short(value, digits)} {self.currency}".strip()

    def annual(self, value: float) -> str:
        """2.04 bn pesos a year"""
        return f"{short(value)} {self.yearly}"

    def amount(self, value: float) -> str:
        """16 tonnes a day"""
        return f"{short(value)} {self.unit if value == 1 else plural(self.unit)} a {self.settings.period}"

    def unit_cost(self, value: float) -> str:
        """3,850 pesos per tonne"""
        return f"{short(value, 4)} {self.per_unit}"


def clipped(text: str, width: int) -> str:
    """The text, cut to fit."""
    return text if len(text) <= width else text[: width - 1] + "…"

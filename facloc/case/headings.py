"""Which column a heading stands for, and what its unit implies."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from facloc.case.case import Settings
from facloc.case.globe import KM_PER_MILE
from facloc.case.names import fold
from facloc.case.schema import COST_PREFIX, PLANT_TYPES, Table
from facloc.case.vocabulary import COLUMN_WORDS

_BRACKETS = re.compile(r"[(\[].*?(?:[)\]]|$)", re.DOTALL)
_COST = re.compile(r"\b(?:costs?|costes?|costos?|gastos?)\b(?: del?\b)?")
_FILLER = re.compile(
    r"\b(?:annual|yearly|monthly|anual(?:es)?|mensual(?:es)?|(?:per|a|por|al) "
    r"(?:year|month|año|mes|plant|planta)|eur|usd|mxn)\b"
)
_UNIT_WORDS = (
    r"(?: (?:in|en|per|por|a|al|de|t|tn|kg|tons?|tonnes?|toneladas?|units?|unidades|d|day|dia|daily|diaria|"
    r"year|yr|ano|anual|month|mes|mensual|week|semana|km|mi|miles|deg|degrees|grados|yes|si|no|y|n|eur|usd|mxn))+"
)
_KNOWN = {
    word
    for table in COLUMN_WORDS.values()
    for name, words in table.items()
    for word in (name.replace("_", " "), *words)
}


@lru_cache(maxsize=4096)
def bare(heading: str) -> str:
    """Lower-case words, without accents, punctuation or anything in brackets."""
    return " ".join(re.findall(r"[^\W_]+", fold(_BRACKETS.sub(" ", heading[:200]))))


def is_heading(cell: object) -> bool:
    """Whether some table has a column of this name."""
    return isinstance(cell, str) and bare(cell) in _KNOWN


def meaning(text: str, vocabulary: Mapping[str, Iterable[str]]) -> str | None:
    """The entry of a vocabulary that the text is a word for."""
    words = bare(text) or text.strip()
    return next((name for name, others in vocabulary.items() if words in (name.replace("_", " "), *others)), None)


def match_columns(table: Table, headings: list[str]) -> dict[str, list[int]]:
    """For each column found, the positions that fit it best; more than one means that it is not clear.

    A known word beats one followed by a unit, and that beats one followed by anything else.
    """
    plain, found = [bare(heading) for heading in headings], dict[str, list[int]]()
    for ending in ("", _UNIT_WORDS, " .+"):
        for column in table.columns:
            if column.name in found or (
                ending == " .+" and not (column.default is None or column.name in table.telltale)
            ):
                continue
            taken = {position for positions in found.values() for position in positions}
            for word in (column.name.replace("_", " "), *COLUMN_WORDS[table.name][column.name]):
                fits = [
                    n
                    for n, text in enumerate(plain)
                    if n not in taken and text.startswith(word) and re.fullmatch(word + ending, text)
                ]
                if fits and (ending != " .+" or len(word) > 2):
                    found[column.name] = fits
                    break
    if table.has_cost_items:
        taken = {position for name, positions in found.items() if name.endswith("_cost") for position in positions}
        for position, heading in enumerate(headings):
            if (
                position not in taken
                and (item := cost_item(heading))
                and (table is PLANT_TYPES or item != "cost_factor")
            ):
                found.setdefault(item, []).append(position)
    return found


def cost_item(heading: str) -> str | None:
    """`cost_<item>` for a heading such as "Coste de operación (€)" or "Labour cost"."""
    words = " ".join(re.findall(r"[^\W_]+", _BRACKETS.sub(" ", heading[:200]).lower()))
    if heading.strip().lower().startswith(COST_PREFIX):
        return COST_PREFIX + (words.removeprefix("cost").strip().replace(" ", "_") or "total")
    words = _FILLER.sub(" ", words)
    if not _COST.search(words) or re.search(r"\b(per|por|factor|unit|unitario)\b", words):
        return None
    return COST_PREFIX + ("_".join(_COST.sub(" ", words).split()) or "total")


def unit_factor(heading: str, column: str, settings: Settings | None = None) -> tuple[float, str]:
    """What to multiply a column by for the unit that its heading gives, and that unit in words."""
    is_cost = column.startswith(COST_PREFIX) or column in ("fixed_cost", "closing_cost")
    is_rate, by_day = column in ("demand", "capacity"), settings is None or settings.period == "day"
    days_per_year, periods_per_year = (settings.days_per_year, settings.periods_per_year) if settings else (365, 365)
    # In `cost_<item>`, only what is in brackets is a unit; the rest is the user's name for the item.
    text = fold(
        " ".join(_BRACKETS.findall(heading)) if heading.strip().lower().startswith(COST_PREFIX) else heading
    ).replace("_", " ")
    if column in ("capture", "cost_factor"):
        return (0.01, "percent") if "%" in text else (1, "")
    if column in ("km", "x", "y"):
        return (KM_PER_MILE, "miles") if re.search(r"\b(mi|miles|millas)\b", text) else (1, "")
    factor, said = 1.0, list[str]()
    scales = {
        "millions": (1e6, r"\b(millions?|millones|mn|mdp|meur|musd)\b|\bm ?[€$£]|[€$£] ?m\b"),
        "thousands": (1e3, r"\b(thousands?|miles|000s?|keur|kusd|kt)\b|\bk ?[€$£]|[€$£] ?k\b"),
    }
    periods = {
        "a day": (days_per_year, r"\b(day|daily|dia|diari[oa]s?)\b|/ ?d\b"),
        "a week": (365 / 7 if by_day else 52, r"\b(week|weekly|semana|semanal)\b"),
        "a month": (12, r"\b(month|monthly|mes|mensual(es)?)\b"),
        "a year": (1, r"\b(year|yearly|yr|annual|annum|ano|anual(es)?)\b(?! \d)"),
    }
    for options, base in ((scales, 1), (periods, periods_per_year if is_rate else 1)) if is_cost or is_rate else ():
        name, times = next(
            ((name, times) for name, (times, pattern) in options.items() if re.search(pattern, text)), ("", base)
        )
        if times != base:
            factor, said = factor * times / base, [*said, name]
    return factor, " ".join(said)


def mass_unit(heading: str) -> str | None:
    """Kilograms or tonnes, if the heading says."""
    text = fold(heading).replace("_", " ")
    return (
        "kilograms"
        if re.search(r"\b(kg|kilos?)\b", text)
        else "tonnes"
        if re.search(r"\b(t|tons?|tonnes?|toneladas?)\b", text)
        else None
    )

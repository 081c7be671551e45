"""What a heading says about a column of numbers: what is counted, over which time, or that it is no amount."""

import re
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from facloc.case.meaning import units
from facloc.case.meaning.headings import bare
from facloc.case.meaning.vocabulary import AMOUNT_WORDS, MONTH_WORDS, UNIT_PATTERNS, WORDS
from facloc.case.names import fold

_UNSPACED = re.compile("[\u0e00-\u0e7f\u1100-\u11ff\u3040-\u9fff]")  # Thai, Korean, Japanese and Chinese
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d\d)|(?<=\d\d)(?=[^\W\d])|[()\[\]]")
_YEAR = re.compile(r"\b(?:19[5-9]\d|20[0-6]\d)\b")
_LETTERED_YEAR = re.compile(r"^(?:x|y|yr|cy) (?=\d{4}$)")  # as programs write a heading that is a number
_SHORT_YEAR = re.compile(r"\bfy (\d\d)\b")
_NUMBERED_MONTH = re.compile(r"\b20\d\d[-/._](\d\d?)\b|\b(\d\d?)[-/._]20\d\d\b")
_QUARTER = re.compile(r"\b(?:q|qtr ?|quarter )([1-4])\b")
_MONTHS = {word: int(month) for month, words in MONTH_WORDS.items() for word in words}
_PERIOD = re.compile("|".join(UNIT_PATTERNS[period] for period in ("day", "week", "month", "quarter", "year")))
_BREAKDOWN = re.compile(r" (?:by|per|por|par|pro) .*")
_CENTURY = 2000


class Kind(IntEnum):
    """What is counted, with the likeliest demand first."""

    WEIGHT = 0
    COUNT = 1
    EVENTS = 2
    VOLUME = 3
    MONEY = 4
    DATED = 5  # the heading names a time and nothing else
    POPULATION = 6
    CENSUS = 7
    UNKNOWN = 8


_NAMED_KINDS = [kind for kind in Kind if kind.name.lower() in AMOUNT_WORDS]
PEOPLE = (Kind.POPULATION, Kind.CENSUS)


class AmountHeading(NamedTuple):
    """A heading taken apart. "Demand apples 2024 (t)" has the stem "demand t" and the subject "apples"."""

    kind: Kind
    is_demand: bool
    is_ruled_out: bool  # it names a code, a ratio or an attribute
    is_total: bool
    is_version: bool  # a forecast, a net figure or the like, which yields to the plain one
    is_product: bool  # its subject may be one of several things that add up
    stem: frozenset[str]
    subject: frozenset[str]
    year: int  # this and the next two are 0 where none is named
    quarter: int
    month: int

    @property
    def is_known(self) -> bool:
        """Whether the heading alone shows that the column is an amount."""
        return not self.is_ruled_out and (self.is_demand or self.kind != Kind.UNKNOWN)


def spelled_out(heading: str) -> str:
    """Its bare words, with those in brackets, and with any that are run together taken apart."""
    return bare(_WORD_BREAK.sub(" ", heading[:200]))


@cache
def _pattern(entry: str) -> re.Pattern[str]:
    shared = WORDS["demand"] if entry == "demand" else []
    return re.compile("|".join(map(_word_pattern, (*AMOUNT_WORDS[entry], *shared))))


def _word_pattern(word: str) -> str:
    plain = bare(word)
    if _UNSPACED.search(plain):
        return plain
    before = r"\w*" if word.startswith("*") else ""
    after = r"\w*" if word.endswith("*") else ""
    return rf"\b{before}{plain}{after}\b"


def _names(entry: str, words: str) -> bool:
    return bool(_pattern(entry).search(words))


@lru_cache(maxsize=4096)
def amount_heading(heading: str) -> AmountHeading:
    """What this heading says."""
    heading = heading.removesuffix(".0")  # a workbook holds the year 2024 as 2024.0
    words = _LETTERED_YEAR.sub("", spelled_out(heading))
    year, quarter, month = _time(heading, words)
    is_demand = _names("demand", words)
    kind = _kind(heading, words)
    is_ruled_out = _is_ruled_out(heading, words, kind, is_demand)
    stem, subject = _stem_and_subject(words, is_dated=bool(quarter or month))
    if kind == Kind.UNKNOWN and (year or quarter or month) and not subject:
        kind = Kind.DATED
    is_total = _names("total", words)
    is_version = _names("version", words) or _names("ratio", words)
    is_numbered_period = bool(_PERIOD.search(words)) and all(map(str.isdigit, subject))  # "Week 3"
    is_product = bool(subject) and not (is_total or is_version or is_numbered_period or _names("same_thing", words))
    return AmountHeading(
        kind, is_demand, is_ruled_out, is_total, is_version, is_product, stem, subject, year, quarter, month
    )


def _kind(heading: str, words: str) -> Kind:
    if _names("value", words) or re.search("[€$£¥₹]", heading):
        return Kind.MONEY
    named = [kind for kind in _NAMED_KINDS if _names(kind.name.lower(), words)]
    people = [kind for kind in named if kind in PEOPLE]
    if people:  # "Housing units" and "Population count" count no goods
        return people[-1]
    if named:
        return named[0]
    is_counted = re.match(r"(?:number|no|num|numero|nombre) (?:of|de) |num \w+s\b", words) or re.match(
        r"# ?\w", heading
    )
    return Kind.EVENTS if is_counted else Kind.UNKNOWN


def _is_ruled_out(heading: str, words: str, kind: Kind, is_demand: bool) -> bool:
    """A word for a code decides at either end of a heading. Others count only where it names no amount."""
    outside_brackets = spelled_out(units.BRACKETS.sub(" ", heading))
    first = words.partition(" ")[0]
    last = _BREAKDOWN.sub("", outside_brackets).rpartition(" ")[2]
    if _names("code", first) or any(_names(entry, last) for entry in ("code", "number", "label")):
        return True
    if heading.rstrip().endswith("#"):
        return True
    if is_demand:
        return False
    if _names("ratio", words) or "%" in heading:
        return True
    if kind != Kind.UNKNOWN:
        return False
    undated = re.sub(r"^(?:year|quarter|month|week) (?=\d)", "", _BREAKDOWN.sub("", words))
    return any(_names(entry, undated) for entry in ("code", "number", "label", "attribute"))


def _time(heading: str, words: str) -> tuple[int, int, int]:
    """The year, the quarter and the month."""
    years = [int(year) for year in _YEAR.findall(words)]
    years += [_CENTURY + int(year) for year in _SHORT_YEAR.findall(words)]
    month = next((_MONTHS[word] for word in words.split() if word in _MONTHS), 0)
    if month and not years and (short := re.search(r"\b\d\d$", words)):
        years = [_CENTURY + int(short[0])]
    if numbered := _NUMBERED_MONTH.search(fold(heading).replace("_", "-")):
        number = int(numbered[1] or numbered[2])
        month = number if number in _MONTHS.values() else 0
    quarter = _QUARTER.search(words)
    return max(years, default=0), int(quarter[1]) if quarter else 0, month


def _stem_and_subject(words: str, is_dated: bool) -> tuple[frozenset[str], frozenset[str]]:
    """The words that say what is counted and over what period, and the others, which say of what."""
    rest = _QUARTER.sub(" ", _YEAR.sub(" ", _SHORT_YEAR.sub(" ", words)))
    stem = set[str]()
    for pattern in (*map(_pattern, ("demand", "value", *(kind.name.lower() for kind in _NAMED_KINDS))), _PERIOD):
        stem.update(pattern.findall(rest))
        rest = pattern.sub(" ", rest)
    subject = set(rest.split()) - set(AMOUNT_WORDS["filler"])
    if is_dated:
        subject = {word for word in subject if word not in _MONTHS and not word.isdigit()}
    return frozenset(stem), frozenset(subject)


def implied_period(heading: str) -> str:
    """The period of an amount whose heading names a year, a quarter or a month, and does not say what it is per.

    A population has none: its year says when people were counted.
    """
    said = amount_heading(heading)
    if units.period_of(heading) or (said.kind in PEOPLE and not said.is_demand):
        return ""
    if said.month:
        return "month"
    if said.quarter:
        return "quarter"
    return "year" if said.year else ""

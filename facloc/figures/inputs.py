"""A scenario's choices, in words."""

from typing import Any

from facloc.case.case import Case
from facloc.case.read import bundled_case
from facloc.figures.formats import clipped, joined, number, percent, signed
from facloc.model.links import to_query
from facloc.model.scenario import CHOICES, COUNT_LIMITS, Scenario, public_name, settled

_PHRASES = {
    "capture": "{} capture",
    "max_plants": "at most {} plants",
    "max_sites": "at most {} sites",
    "min_sites": "at least {} sites",
    "open": "a plant in {}",
    "close": "no plant in {}",
    "max_km": "deliveries within {}",
    "single_source": "one supplier per place",
    "withdraw": "no {} plants",
    "close_link": "{} closed",
}
_SUBJECTS = {
    "max_plants": "the limit on plants",
    "max_sites": "the limit on sites",
    "min_sites": "the least number of sites",
}


def method_name(case: Case, method: str) -> str:
    """ "paper" means nothing to someone who brings their own case."""
    return "classic annealing" if method == "paper" and case != bundled_case() else method


def label(name: str) -> str:
    """What a field or a sweep's axis is called."""
    field, _, entry = name.partition(":")
    if entry:
        return f"Cost of {entry} plants" if field == "plant_cost" else f"Demand in {entry}"
    return CHOICES[field].label


def subject(name: str) -> str:
    """`label`, for the middle of a sentence."""
    return _SUBJECTS.get(name) or label(name)[:1].lower() + label(name)[1:]


def value_text(case: Case, name: str, value: Any) -> str:
    """One value of a field or an axis, with its unit."""
    field = name.partition(":")[0]
    if value is None or (isinstance(value, tuple) and not value):
        return "automatic" if CHOICES[field].group == "annealing" else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if field == "method":
        return method_name(case, value)
    if isinstance(value, str):
        return value.replace("~", " – ") if field in ("close_link", "sea_route", "existing") else value
    if isinstance(value, tuple):
        return joined((_entry_text(case, field, entry) for entry in value), most=8)
    if field in ("capture", "acceptance", "cooling", "swap"):
        return percent(value, 4)
    if field in ("plant_cost", "demand"):
        return signed(percent(value / 100, 4))
    units = {
        "freight": f" {case.settings.currency} per {case.settings.unit}-km".replace("  ", " "),
        "sea": "×",
        "sea_route": "×",
        "max_km": " km",
        "time_limit": " s",
    }
    return number(value, 4) + units.get(field, "")


def _entry_text(case: Case, field: str, entry: Any) -> str:
    return " ".join(value_text(case, field, part) for part in (entry if isinstance(entry, tuple) else [entry]))


def chosen_fields(case: Case, scenario: Scenario) -> list[str]:
    """The fields that are not at their defaults."""
    query = to_query(scenario, case.settings)
    return [field for field in CHOICES if public_name(field) in query]


def described(case: Case, scenario: Scenario, fields: list[str]) -> dict[str, str]:
    """These fields' labels and values."""
    now = settled(scenario, case.settings)
    return {label(field): value_text(case, field, getattr(now, field)) for field in fields}


def phrase(case: Case, scenario: Scenario, field: str) -> str:
    """Such as "at most 5 sites"."""
    value = getattr(settled(scenario, case.settings), field)
    words = _PHRASES.get(field, label(field).lower() + " {}").format(value_text(case, field, value))
    return words.removesuffix("s") if field in COUNT_LIMITS and value == 1 else words


def suggested_name(case: Case, scenario: Scenario) -> str:
    """Such as "20% capture, transport cost 2 pesos per tonne-km"."""
    fields = dict.fromkeys(["capture", *chosen_fields(case, scenario)])
    return clipped(", ".join(phrase(case, scenario, field) for field in fields), 100)

"""Scenarios as text: the query string of a link, and the values of flags."""

from collections.abc import Mapping, Sequence
from typing import Any

from facloc.case.case import Settings
from facloc.model.scenario import CHOICES, Scenario, public_name

Query = dict[str, list[str]]


def from_query(query: Mapping[str, Sequence[str]]) -> Scenario:
    """The scenario that a link names. Other parameters are left to whoever they belong to."""
    given = {field: query.get(public_name(field)) or query.get(field) for field in CHOICES}
    return Scenario(**{field: texts if CHOICES[field].form else texts[-1] for field, texts in given.items() if texts})


def to_query(scenario: Scenario, settings: Settings) -> Query:
    """The shortest link to a scenario: whatever equals its default is left out."""
    query: Query = {}
    for field, choice in CHOICES.items():
        value = getattr(scenario, field)
        default = getattr(settings, choice.setting) if choice.setting else Scenario.model_fields[field].default
        if value is not None and value != default:
            query[public_name(field)] = [_text(entry) for entry in value] if choice.form else [_text(value)]
    return query


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return ":".join(map(_text, value))
    if isinstance(value, bool):
        return str(int(value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)

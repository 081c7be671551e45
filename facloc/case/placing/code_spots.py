"""Where each row's postal code is, in the country that the row or the list is in."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from facloc.case.placing.areas import COUNTRY, TERRITORIES, areas
from facloc.case.placing.postal_codes import Spot, System, likeliest_systems, system_of
from facloc.case.reading.remarks import Question, Remarks, some

CORRECTION = "places.country_is"
FEWEST_TO_OVERRULE = 30  # codes; fewer may fit some country by chance better than that of the towns
CALLED_IN = {"zip": ("US",), "zipcode": ("US",), "plz": ("DE", "AT", "CH"), "cap": ("IT",), "pincode": ("IN",)}


class Whereabouts(NamedTuple):
    """The countries that a row may be in."""

    said: str  # by its region or its country; or nothing
    of_its_towns: list[str]


def code_spots(
    codes: Mapping[int, str], rows: Mapping[int, Whereabouts], of_the_list: list[str], remarks: Remarks
) -> dict[int, list[Spot]]:
    """By row: where its cleaned code is, in each country that the row could be in, the likeliest first.

    A row that does not say its country is in the one that the codes fit, in one `of_the_list`, or in one of its towns'.
    """
    unsaid = [code for row, code in codes.items() if not rows[row].said]
    usual = _corrected(remarks) or _by_the_codes(unsaid, of_the_list, remarks)
    countries = {row: [said] if said else usual + of_its_towns for row, (said, of_its_towns) in rows.items()}
    tried = {row: dict.fromkeys(_systems(countries[row], code)) for row, code in codes.items()}
    by_system: dict[System, set[str]] = defaultdict(set)
    for row, systems in tried.items():
        for system in systems:
            by_system[system].add(codes[row])
    spots = {system: system.spots(own) for system, own in by_system.items()}
    found = {row: [spots[one][codes[row]] for one in tried[row] if codes[row] in spots[one]] for row in codes}
    return {row: some for row, some in found.items() if some}


def _systems(countries: list[str], code: str) -> Iterator[System]:
    """Each country's own, or that of its territory if only that has the code."""
    for own in filter(None, map(system_of, countries)):
        overseas = () if own.has(code) else filter(None, map(system_of, TERRITORIES.get(own.country, ())))
        yield next((system for system in overseas if system.has(code)), own)


def _corrected(remarks: Remarks) -> list[str]:
    if not (said := remarks.said(CORRECTION)):
        return []
    known = areas()
    named = [str(known.code[area]) for area in known.called(said) if known.kind[area] == COUNTRY]
    if not any(map(system_of, named)):
        remarks.faults.append(f"{CORRECTION} cannot be “{said}”: it is no country whose postal codes are known.")
    return named


def _hinted(heading: str) -> list[str]:
    """The countries that call their codes so."""
    return [country for word in re.findall("[a-z]+", heading.lower()) for country in CALLED_IN.get(word, ())]


def _by_the_codes(codes: Sequence[str], of_the_list: list[str], remarks: Remarks) -> list[str]:
    """Codes with letters and codes without may be of two countries, as in a list for Canada and the United States."""
    if of_the_list and len(set(codes)) < FEWEST_TO_OVERRULE:
        return of_the_list
    known = areas()
    countries = []
    for is_numeric in (True, False):
        own = [code for code in codes if code.isdecimal() == is_numeric]
        systems = likeliest_systems(own) if own else []
        systems = [one for one in systems if one.country in _hinted(remarks.postal_heading)] or systems
        if len(systems) == 1:
            countries.append(systems[0].country)
        elif systems and not of_the_list:
            names = [str(known.name[known.country_coded[system.country]]) for system in systems]
            question = "Which country are the postal codes in?"
            remarks.questions[CORRECTION] = Question(question, {name: name for name in names})
            remarks.faults.append(
                f"The postal codes fit these countries alike: {some(names, 12)}. Set {CORRECTION} to one."
            )
    return countries + of_the_list

"""One and many of a case's own words."""

import re

_IRREGULAR = {"person": "people", "child": "children", "foot": "feet"}


def plural(noun: str) -> str:
    """Words take an s; symbols such as "kg" and "m3" do not."""
    if (
        noun in _IRREGULAR
        or not re.search(r"[^\W\d_][a-zà-ÿ]{2}$", noun)
        or (noun.endswith("s") and noun[-2] not in "su")
    ):
        return _IRREGULAR.get(noun, noun)
    if re.search("[^aeiou]y$", noun):
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


def singular(noun: str) -> str:
    """People write a unit either way."""
    forms = [one for one, many in _IRREGULAR.items() if many == noun] + [noun[:-3] + "y"] * noun.endswith("ies")
    forms += [noun[:-2]] * bool(re.search("(ss|x|ch|sh)es$", noun)) + [noun[:-1]] * (noun[-2:] not in ("ss", "us"))
    return next((one for one in forms if one != noun and plural(one) == noun), noun)

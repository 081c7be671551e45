"""How much of a list a plan rests on only roughly, or not at all."""

from facloc.case.case import Case
from facloc.figures.words.formats import counted, percent


def in_brief(case: Case) -> str:
    """How many places were placed roughly or left out, and their share of demand. Nothing, if there are none."""
    return " ".join(_sentences(case, "Placed roughly", "Left out"))


def in_full(case: Case) -> list[str]:
    """The sentences of `in_brief` with their reasons, for the assumptions."""
    return _sentences(case, "Placed roughly, in the middle of a region", "Left out, for want of a position")


def _sentences(case: Case, rough_words: str, left_out_words: str) -> list[str]:
    """Shares are of the whole list, with what was left out."""
    settings = case.settings
    demand = case.column("places", "demand")
    is_rough = case.column("places", "rough")
    whole = (demand.sum() + settings.left_out_demand) or 1
    parts = (
        (rough_words, is_rough.sum(), demand[is_rough].sum()),
        (left_out_words, settings.left_out_rows, settings.left_out_demand),
    )
    return [
        f"{words}: {counted(count, 'place')} ({percent(amount / whole)} of demand)."
        for words, count, amount in parts
        if count
    ]

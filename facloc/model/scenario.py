"""Every choice a user makes. The sidebar, the links, the flags and the docs follow from here."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from facloc.case.case import Settings
from facloc.errors import InputError

Group = Literal["market", "rules", "search", "annealing"]


@dataclass(frozen=True)
class Choice:
    """How one field of a scenario is shown and explained."""

    label: str
    group: Group
    help: str
    setting: str = ""  # the case's setting that applies when the field is left out

    @property
    def needs_case(self) -> bool:
        """Whether it speaks of things that a benchmark file does not have."""
        return self.group == "market"


class Scenario(BaseModel):
    """A what-if. Fields left as `None` take the case's own value, or impose nothing.

    Raises `InputError`, naming each field, for values that are nonsense or out of range.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    capture: Annotated[
        float | None,
        Field(ge=1e-6, le=1),
        Choice(
            "Demand capture",
            "market",
            "The share of potential demand that the plants must meet; 0.2 is 20%.",
            setting="capture",
        ),
    ] = None
    freight: Annotated[
        float | None,
        Field(ge=0, le=1e9),
        Choice("Transport cost", "market", "The cost of carrying one unit one kilometre.", "freight"),
    ] = None
    sea: Annotated[
        float | None,
        Field(ge=0, le=100),
        Choice(
            "Sea-route multiplier",
            "market",
            "How many road kilometres one kilometre at sea costs.",
            setting="sea_multiplier",
        ),
    ] = None

    method: Annotated[
        Literal["anneal"],
        Choice("Method", "search", "How the plan is found."),
    ] = "anneal"
    time_limit: Annotated[
        float | None,
        Field(gt=0, le=1e6),
        Choice(
            "Time limit",
            "search",
            "Seconds after which the search stops with the best plan it has. "
            "A run that the clock cuts short can differ from one time to the next.",
        ),
    ] = None

    acceptance: Annotated[
        float | None,
        Field(ge=0.001, le=0.99),
        Choice(
            "Initial acceptance rate",
            "annealing",
            "How often a change for the worse is accepted at the start. "
            "Higher roams more widely before settling, and takes longer.",
        ),
    ] = None
    cooling: Annotated[
        float | None,
        Field(ge=0.001, le=0.5),
        Choice(
            "Cooling rate",
            "annealing",
            "How much choosier the search becomes at each step; 0.1 lowers its temperature by 10%. "
            "Lower is slower and more thorough.",
        ),
    ] = None
    moves: Annotated[
        int | None,
        Field(ge=1, le=100_000_000),
        Choice(
            "Moves per temperature",
            "annealing",
            "How many changes are tried at each step. More is slower and more thorough. "
            "Left out, it follows the size of the problem.",
        ),
    ] = None
    swap: Annotated[
        float | None,
        Field(ge=0, le=1),
        Choice(
            "Swap probability",
            "annealing",
            "How often a change moves a plant to another site, rather than opening or closing plants.",
        ),
    ] = None
    chains: Annotated[
        int,
        Field(ge=1, le=64),
        Choice("Chains", "annealing", "How many independent searches run. The best plan of any wins."),
    ] = 2
    seed: Annotated[
        int,
        Field(ge=0, le=2**32 - 1),
        Choice("Seed", "annealing", "Fixes the random choices: the same seed gives the same plan."),
    ] = 0

    def __init__(self, **choices: Any) -> None:
        try:
            super().__init__(**choices)
        except ValidationError as error:
            raise InputError(*(_describe(fault) for fault in error.errors())) from None

    def but(self, **changes: Any) -> "Scenario":
        """This scenario with some fields changed."""
        return Scenario(**(dict(self) | changes))


CHOICES = {
    name: next(note for note in field.metadata if isinstance(note, Choice))
    for name, field in Scenario.model_fields.items()
}


def public_name(field: str) -> str:
    """What a field is called in a link and, after two dashes, on the command line."""
    return field.replace("_", "-")


def limits(field: str) -> tuple[float, float] | None:
    """The lowest and highest value of a numeric field."""
    found = {
        side: getattr(limit, side)
        for note in Scenario.model_fields[field].metadata
        for side in ("gt", "ge", "le")
        if hasattr(limit := note, side)
    }
    return (found.get("ge", found.get("gt", 0)), found["le"]) if found else None


def settled(scenario: Scenario, settings: Settings) -> Scenario:
    """The scenario with the case's own values wherever it left one out."""
    return scenario.model_copy(
        update={
            name: getattr(settings, choice.setting)
            for name, choice in CHOICES.items()
            if choice.setting and getattr(scenario, name) is None
        }
    )


def _describe(fault: Any) -> str:
    if not fault["loc"]:
        return str(fault["ctx"]["error"])
    field, given = str(fault["loc"][0]), str(fault["input"])[:60]
    if field not in CHOICES:
        return f"“{field}” is not something that a scenario can set."
    advice = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if span := limits(field):
        whole = int in getattr(Scenario.model_fields[field].annotation, "__args__", ()) or (
            Scenario.model_fields[field].annotation is int
        )
        low, high = (f"{end:,.10f}".rstrip("0").rstrip(".") for end in span)
        above = fault["type"] == "greater_than"
        advice = f"it should be a {'whole ' * whole}number {'above' if above else 'from'} {low}"
        advice += f", up to {high}" if above else f" to {high}"
    return f"{public_name(field)} cannot be “{given}”: {advice}."

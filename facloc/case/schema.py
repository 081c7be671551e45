"""The tables of a case, declared once for the reader, the checks and the docs."""

from dataclasses import dataclass
from math import inf, nan
from typing import Literal

DTYPES = {"text": "str", "number": "float64", "count": "int64", "yes/no": "bool"}

Value = str | float | bool
COST_PREFIX = "cost_"


@dataclass(frozen=True)
class Column:
    """A column of a table, or one setting. It is required if it has no default."""

    name: str
    kind: Literal["text", "number", "count", "yes/no"]
    help: str
    default: Value | None = None
    least: float = 0
    most: float = 1e15
    positive: bool = False
    choices: tuple[str, ...] = ()
    refers_to: str = ""


@dataclass(frozen=True)
class Table:
    """A table of a case. No two rows may agree on all of its `key` columns."""

    name: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    required: bool = False
    most_rows: int = 10_000


def cost_column(name: str) -> Column:
    """One of the `cost_<item>` columns of `plant_types`, whose names the user chooses."""
    return Column(name, "number", "Annual cost of one plant. One column for each item, named as you like.")


PLACES = Table(
    "places",
    "Where the demand is, and where plants may go.",
    (
        Column("name", "text", "What the place is called."),
        Column("lat", "number", "Latitude in degrees; south is negative.", least=-90, most=90),
        Column("lon", "number", "Longitude in degrees; west is negative.", least=-180, most=180),
        Column("demand", "number", "Potential demand per day."),
        Column("candidate", "yes/no", "May plants be built here? Yes where there is demand.", True),
        Column("metro", "yes/no", "Must it cover its own demand with the largest plants?", False),
        Column("cost_factor", "number", "Multiplies the cost of plants built here.", 1.0),
    ),
    key=("name",),
    required=True,
    most_rows=50_000,
)
PLANT_TYPES = Table(
    "plant_types",
    "The sizes of plant on offer, and what each costs a year.",
    (
        Column("name", "text", "What the size is called."),
        Column("capacity", "number", "What one plant makes per day.", positive=True),
        Column("max_per_site", "count", "Most plants of this size at one site.", most=1e6),
    ),
    key=("name",),
    required=True,
    most_rows=30,
)
LINKS = Table(
    "links",
    "The network that goods travel over. Without it they go in straight lines, with a detour.",
    (
        Column("from", "text", "One end.", refers_to="places"),
        Column("to", "text", "The other end; a link runs both ways.", refers_to="places"),
        Column("km", "number", "Length in kilometres.", most=1e6),
        Column("mode", "text", "How goods travel.", "road", choices=("road", "sea")),
    ),
    most_rows=100_000,
)
MILLS = Table(
    "mills",
    "Where the plants' input comes from. Each plant hauls from the nearest.",
    (
        Column("name", "text", "What the source of the plants' input is called."),
        Column("place", "text", "Where it stands.", refers_to="places"),
    ),
)
ROUTES = Table(
    "routes",
    "Special terms for deliveries from one site to one place.",
    (
        Column("from", "text", "The site that delivers.", refers_to="places"),
        Column("to", "text", "The place delivered to.", refers_to="places"),
        Column("km", "number", "Replaces the distance of this delivery.", nan, most=1e6),
        Column("capacity", "number", "The most it carries per day.", inf),
        Column("fixed_cost", "number", "Annual cost if it is used at all.", 0.0),
    ),
    key=("from", "to"),
    most_rows=100_000,
)
EXISTING = Table(
    "existing",
    "Plants that already stand. They stay, and are costed like any other.",
    (
        Column("place", "text", "Where the plants stand.", refers_to="places"),
        Column("type", "text", "Their size.", refers_to="plant_types"),
        Column("count", "count", "How many there are.", most=1e6),
    ),
)
SETTINGS = Table(
    "settings",
    "The case's units and rates. A scenario starts from these.",
    (Column("key", "text", "Which setting."), Column("value", "text", "Its value.", "")),
    key=("key",),
)
TABLES = {t.name: t for t in (PLACES, PLANT_TYPES, LINKS, MILLS, ROUTES, EXISTING, SETTINGS)}

SETTING_KEYS = (
    Column("name", "text", "What the case is called.", "Unnamed case"),
    Column("currency", "text", "The money that costs are in.", ""),
    Column("unit", "text", "What demand and capacity are counted in.", "unit"),
    Column("input_name", "text", "What the mills supply.", "input"),
    Column("days_per_year", "number", "Working days in a year.", 365.0, most=366, positive=True),
    Column("capture", "number", "Share of potential demand to meet.", 1.0, most=1, positive=True),
    Column("freight", "number", "Cost of carrying one unit one kilometre.", 1.0, most=1e9),
    Column("sea_multiplier", "number", "What a sea kilometre costs, in road ones.", 2.0, most=100),
    Column("detour_factor", "number", "Road km per straight km, without links.", 1.25, positive=True),
    Column("input_per_unit", "number", "Units hauled from a mill per unit of capacity.", 0.0),
)

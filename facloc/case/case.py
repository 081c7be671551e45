"""A checked case."""

import copy
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, SupportsIndex

import pandas as pd

from facloc.case.frames import as_lists, completed, detached, with_listed_demand
from facloc.case.nouns import plural, singular
from facloc.case.schema import COST_PREFIX, DEMAND, PERIODS, SETTINGS, TABLES, UNNAMED


@dataclass(frozen=True)
class Settings:
    """The `settings` table; `schema.SETTING_KEYS` says what each one means."""

    name: str
    currency: str
    unit: str
    input_name: str
    days_per_year: float
    capture: float
    freight: float
    sea_multiplier: float
    detour_factor: float
    input_per_unit: float
    period: str = "day"
    plant_name: str = "plant"
    distance_unit: str = "km"
    inbound_freight: float | None = None
    distances: str = "straight"
    port_km: float = 50.0
    speed: float = 70.0
    sea_speed: float = 30.0
    service: str | None = None
    left_out_rows: float = 0.0
    left_out_demand: float = 0.0
    co2_rate: float | None = None
    discount_rate: float = 0.1
    horizon: float = 10.0

    @property
    def periods_per_year(self) -> float:
        """What turns an amount per period into one per year."""
        return PERIODS[self.period] or self.days_per_year

    def plant_word(self, count: float) -> str:
        """What so many plants are called: warehouse or warehouses."""
        one = singular(self.plant_name)
        return one if count == 1 else plural(one) if plural(one) != one else f"{one}s"


class NewSite(NamedTuple):
    """A site that is in no table, because a search for sites anywhere found it."""

    name: str
    like: str  # the listed site whose terms it takes
    spot: tuple[float, float]  # longitude and latitude, or x and y


class Case:
    """Places, sites, lanes and the other tables, identified by a digest of their content.

    It keeps copies of the tables that it is given, and `case["places"]` is a copy again, so nothing done to a table
    changes a case. Every optional column is filled in, and a table that was not given is empty. Beside a
    table `demand`, the places' own column of that name is worked out from it.
    """

    def __init__(self, tables: Mapping[str, pd.DataFrame], settings: Settings) -> None:
        if len(demand := completed(DEMAND, tables.get("demand"))):
            tables = {**tables, "places": with_listed_demand(tables.get("places"), demand)}
        self._tables = {name: completed(TABLES[name], tables.get(name)) for name in TABLES if name != SETTINGS.name}
        self._tables |= {name: detached(table) for name, table in tables.items() if name not in self._tables}
        self._columns: dict[tuple[str, str], Any] = {}
        self._settings = settings
        self._new_sites: tuple[NewSite, ...] = ()
        self.notes: tuple[str, ...] = ()  # what the reader skipped, converted or found suspicious
        self.row_numbers: Mapping[str, Sequence[int]] = {}  # by table, as the user's own files count them

    def __getitem__(self, table: str) -> pd.DataFrame:
        return detached(self._tables[table])

    @property
    def settings(self) -> Settings:
        """The units and rates. A case that is given others gets a new digest."""
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._settings = settings
        vars(self).pop("digest", None)

    def rows(self, table: str) -> int:
        """How many rows a table has."""
        return len(self._tables[table])

    def with_settings(self, **changes: Any) -> "Case":
        """The same tables."""
        case = copy.copy(self)
        case.settings = replace(self.settings, **changes)
        return case

    @property
    def new_sites(self) -> tuple[NewSite, ...]:
        """They follow the listed sites. They belong to a result, and are not stored with the case."""
        return self._new_sites

    def with_new_sites(self, sites: Sequence[NewSite]) -> "Case":
        """The same tables, with these new sites in place of any others."""
        if tuple(sites) == self._new_sites:
            return self
        case = copy.copy(self)
        case._new_sites = tuple(sites)
        vars(case).pop("digest", None)
        return case

    @property
    def as_listed(self) -> "Case":
        """The case without any new sites."""
        return self.with_new_sites(())

    def or_called(self, name: str) -> "Case":
        """With this name, unless it has one."""
        return self.with_settings(name=name[:200]) if self.settings.name == UNNAMED and name else self

    def where(self, table: str, row: SupportsIndex) -> str:
        """How to point a user to a row: "lanes, row 7"."""
        return f"{table}, row {self.row_numbers[table][int(row)] if table in self.row_numbers else int(row) + 2}"

    def column(self, table: str, name: str) -> Any:
        """One column as an array that cannot be changed. It is many times quicker to get than its table."""
        if (table, name) not in self._columns:
            values = self._tables[table][name].to_numpy(copy=True)
            values.flags.writeable = False
            self._columns[table, name] = values
        return self._columns[table, name].view()  # unlike the array itself, a view cannot be made writeable again

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<Case {self.settings.name!r}, {self.rows('places')} places>"

    @cached_property
    def digest(self) -> str:
        """SHA-256 of every value in the case."""
        values = [self._tables_digest, asdict(self.settings), self._new_sites]
        return hashlib.sha256(json.dumps(values).encode()).hexdigest()

    @cached_property
    def _tables_digest(self) -> str:
        tables = {name: as_lists(table) for name, table in sorted(self._tables.items())}
        return hashlib.sha256(json.dumps(tables).encode()).hexdigest()

    @property
    def cost_items(self) -> list[str]:
        """The names of the annual cost items, without their prefix."""
        sites = self._tables["sites"]
        own = [f"{COST_PREFIX}fixed"] * bool(sites["fixed_cost"].notna().any()) + sites.columns.tolist()
        columns = dict.fromkeys(self._tables["plant_types"].columns.tolist() + own)
        return [name.removeprefix(COST_PREFIX) for name in columns if name.startswith(COST_PREFIX)]

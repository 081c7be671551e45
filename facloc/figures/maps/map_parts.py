"""What the maps of a case share: where things are, how many are drawn, their tooltips, and common markers."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from facloc.analysis.land.geography import drawn_spots, grid_km, outline
from facloc.analysis.land.ground import credit
from facloc.analysis.study import Study
from facloc.case.case import Case
from facloc.case.points import points_of
from facloc.case.sites import sites_of
from facloc.figures import palette
from facloc.figures.maps.drawing.crowding import marker_scale
from facloc.figures.maps.drawing.scene import Key, Marker, Scene, Spot
from facloc.figures.words import place_words, plant_words
from facloc.figures.words.formats import Units

MOST_DRAWN, MOST_NAMED = 3000, 300  # places, or lines


class Spots(NamedTuple):
    """Where things are drawn, by name. A site need not be where the place of its name is."""

    places: dict[str, Spot]
    sites: dict[str, Spot]
    sources: dict[str, Spot]

    @property
    def suppliers(self) -> dict[str, Spot]:
        """Whatever delivers."""
        return self.sources | self.sites


@lru_cache(maxsize=8)
def spots_of(case: Case) -> Spots:
    """The spots of a case that `has_map`."""
    points = points_of(case)
    every = [(x, y) for x, y in drawn_spots(case).tolist()]
    sites = zip(sites_of(case).names, points.of_site, strict=True)
    sources = zip(case.column("sources", "name"), points.of_source, strict=True)
    return Spots(
        places=dict(zip(case.column("places", "name"), every, strict=False)),
        sites={name: every[point] for name, point in sites},
        sources={name: every[point] for name, point in sources},
    )


def empty_scene(case: Case) -> Scene:
    """The land or the plane, fitted to the case's points."""
    if (step := grid_km(case)) is None:
        return Scene(outline(case), drawn_spots(case))
    key = Key(f"Squares of {Units.of(case).distance(step)}", palette.LIGHT.border, "square")
    return Scene(outline(case), drawn_spots(case), legend=[key], ground="plane")


def scene_under(study: Study) -> Scene:
    """The empty scene for a plan, with the credit for the roads that it rests on."""
    return replace(empty_scene(study.case), credit=credit(study))


def drawn_places(case: Case) -> set[str]:
    """All places, or the largest where there are more than a browser draws quickly or an eye tells apart."""
    return set(case["places"].nlargest(MOST_DRAWN, "demand")["name"])


def of_the_largest(case: Case) -> str:
    """What a legend adds to its key for places, if some are left out."""
    return f" (among the {MOST_DRAWN:,} largest places)" if case.rows("places") > MOST_DRAWN else ""


def is_crowded(case: Case) -> bool:
    """Whether there are so many places that naming or joining them all would hide the sites and zones."""
    return case.rows("places") > MOST_NAMED


def add_unserved(study: Study, scene: Scene, tips: dict[str, str]) -> None:
    """Add a ring at each place that goes short. A site that is added later at the same spot stands inside it."""
    spots = spots_of(study.case).places
    size = 13 * marker_scale(len(study.unserved))
    many = len(study.unserved) > MOST_NAMED
    for place in study.unserved["place"][:MOST_DRAWN][::-1]:
        scene.markers.append(
            Marker(place, spots[place], palette.LOSS, size, tips.get(place, place), "ring", minor=many)
        )
    if len(study.unserved):
        scene.legend.append(Key("Demand unserved", palette.LOSS, "ring"))


def add_supply(case: Case, scene: Scene, tips: dict[str, str]) -> None:
    """Add the mills and sources. Their points show around a site that is added later at the same spot."""
    spots = spots_of(case)
    for place, mills in case["mills"].groupby("place")["name"]:
        tip = "\n".join([tips.get(str(place), str(place)), *(f"Mill: {mill}" for mill in mills)])
        spot = spots.places[str(place)]
        scene.markers.append(Marker(str(place), spot, palette.MILL, 11, tip, "diamond", minor=True))
    if len(case["mills"]):
        name = case.settings.input_name
        scene.legend.append(Key("Mill" if name == "input" else f"{name.capitalize()} mill", palette.MILL, "diamond"))
    size = 20 * marker_scale(4 * len(spots.sources))
    for source, spot in spots.sources.items():
        scene.markers.append(Marker(source, spot, palette.SOURCE, size, tips.get(source, source), "diamond"))
    if spots.sources:
        scene.legend.append(Key("Source", palette.SOURCE, "diamond"))


def place_tips(study: Study, *also: str) -> dict[str, str]:
    """The tooltips of the places that are drawn, the sites in use, the sources and any other names."""
    units = Units.of(study)
    names = (*drawn_places(study.case), *study.plants["site"], *study.instance.sources, *also)
    lines = {name: [name] for name in names}
    for name, demand in zip(study.instance.places, study.goods.demand, strict=True):
        if name in lines:
            lines[name].append(f"{study.product or 'Demand'}: {units.amount(demand)}")
    for site, kind, count, capacity in study.plants[["site", "type", "count", "capacity"]].to_numpy():
        lines[site].append(plant_words.plants_line(study, kind, count, capacity))
    for new in study.case.new_sites:
        lines[new.name].append(f"Not a listed site; on the terms of {new.like}")
    trips = study.deliveries
    away = trips[trips["place"].isin(lines) & (trips["start"] != trips["end"])]
    deliveries = away[["site", "place", "amount", "km", "minutes"]].to_numpy()
    supplies = study.supplies[["source", "site", "amount", "km", "minutes"]].to_numpy()
    for start, end, amount, km, minutes in (*deliveries, *supplies):
        facts = units.amount(amount), place_words.trip_length(study, km, minutes)
        lines[end].append(f"From {start}: {', '.join(filter(None, facts))}")
    for place, amount, _ in study.unserved[study.unserved["place"].isin(lines)].to_numpy():
        lines[place].append(f"Unserved: {units.amount(amount)}")
    return {name: "\n".join(text) for name, text in lines.items()}

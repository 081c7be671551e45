"""The map of one plan, and the parts that other maps share."""

import math
from functools import lru_cache
from typing import NamedTuple

from facloc.analysis import supply
from facloc.analysis.geography import drawn_spots, grid_km, has_map, outline
from facloc.analysis.study import Study
from facloc.case.case import Case
from facloc.case.points import points_of
from facloc.case.sites import sites_of
from facloc.figures import palette
from facloc.figures.maps import diagram
from facloc.figures.maps.scene import Key, Line, Marker, Scene, Shape, Spot
from facloc.figures.words import story
from facloc.figures.words.formats import Units, capitalised
from facloc.model.distances import Distances
from facloc.model.fitting import fitted
from facloc.model.scenario import Scenario

MOST_DRAWN, MOST_NAMED = 3000, 300  # places, or lines
_CHANGES: dict[str, diagram.Look] = {
    "added": (palette.GAIN, "circle", "New"),
    "resized": (palette.SOURCE, "circle", "Resized"),
    "removed": (palette.LOSS, "cross", "Dropped"),
}


class Spots(NamedTuple):
    """Where things are drawn, by name. A site need not be where the place of its name is."""

    places: dict[str, Spot]
    sites: dict[str, Spot]
    sources: dict[str, Spot]
    points: list[Spot]

    @property
    def suppliers(self) -> dict[str, Spot]:
        """Whatever delivers."""
        return self.sources | self.sites


def empty_scene(case: Case) -> Scene:
    """The land or the plane, fitted to the case's points."""
    if (step := grid_km(case)) is None:
        return Scene(outline(case), drawn_spots(case))
    key = Key(f"Squares of {Units.of(case).distance(step)}", palette.LIGHT.border, "square")
    return Scene(outline(case), drawn_spots(case), legend=[key], ground="plane")


@lru_cache(maxsize=8)
def spots_of(case: Case) -> Spots:
    """For a case that `has_map`."""
    points, every = points_of(case), [(x, y) for x, y in drawn_spots(case).tolist()]
    places = dict(zip(case.column("places", "name"), every, strict=False))
    sites, sources = (
        {name: every[point] for name, point in zip(names, own, strict=True)}
        for names, own in ((sites_of(case).names, points.of_site), (case.column("sources", "name"), points.of_source))
    )
    return Spots(places, sites, sources, every)


def marker_scale(count: int) -> float:
    """Symbols shrink when there are hundreds of them."""
    return (120 / min(max(count, 120), MOST_DRAWN)) ** 0.35


def drawn_places(case: Case) -> set[str]:
    """All of them, or the largest where there are more than a browser draws quickly or an eye tells apart."""
    return set(case["places"].nlargest(MOST_DRAWN, "demand")["name"])


def of_the_largest(case: Case) -> str:
    """What a legend adds to its key for places, if some are left out."""
    return f" (among the {MOST_DRAWN:,} largest places)" * (case.rows("places") > MOST_DRAWN)


def is_crowded(case: Case) -> bool:
    """Whether there are so many places that naming or joining them all would hide the sites and zones."""
    return case.rows("places") > MOST_NAMED


def counts_plants(study: Study) -> bool:
    """Whether markers have numbers on them, which they need not if all would say "1"."""
    return has_map(study.case) and study.result.indicators["plants"] > study.result.indicators["sites"]


def plan_map(study: Study, changes: tuple[tuple[str, str], ...] = ()) -> Scene:
    """Plants by size and count, what else could have one, sources and mills, and the load on each link.

    `changes` are sites and how they differ from an earlier plan.
    """
    if not has_map(study.case):
        return diagram.diagram(study, diagram.site_looks(study) | {site: _CHANGES[how] for site, how in changes})
    scene, scenario, spots = empty_scene(study.case), fitted(study.scenario, study.case), spots_of(study.case)
    plants, tips = _plant_markers(study, scene), place_tips(study)
    _add_flows(study, scene)
    taken, own_sites = {marker.spot for marker in plants}, study.case.rows("sites") > 0
    bare = [name for name in study.instance.places if name in tips and spots.places[name] not in taken]
    size, named = (
        8 * marker_scale(study.case.rows("places")),
        study.case.rows("places") <= (60 if own_sites else MOST_NAMED),
    )
    scene.markers += [Marker(name, spots.places[name], palette.GREY, size, tips[name], named=named) for name in bare]
    without = "Place" if own_sites else Units.of(study).worded("No plant")
    scene.legend += [Key(without + of_the_largest(study.case), palette.GREY)] if bare else []
    _add_other_sites(study, scene, tips)
    add_unserved(study, scene, tips)
    add_supply(study.case, scene, {marker.spot: marker.size for marker in scene.markers + plants}, tips)
    scene.markers += [marker._replace(tip=tips[marker.place]) for marker in plants]
    _add_rules(scenario, spots.sites, scene, tips)
    _mark_changes(scene, spots.sites, dict(changes))
    return scene


def _mark_changes(scene: Scene, spots: dict[str, Spot], changes: dict[str, str]) -> None:
    """A halo round each site that is new or resized, and a cross where one was."""
    gone = {spots[site]: site for site, how in changes.items() if how == "removed"}
    scene.markers = [
        marker._replace(halo=_CHANGES[changes[marker.place]][0])
        if marker.place in changes and marker.spot == spots[marker.place] and marker.named and marker.shape != "diamond"
        else marker
        for marker in scene.markers
        if marker.spot not in gone or marker.shape == "diamond"
    ]
    colour, shape, words = _CHANGES["removed"]
    scene.markers += [Marker(site, spot, colour, 14, f"{site}\n{words}", shape) for spot, site in gone.items()]
    scene.legend += [
        Key(words, colour, shape if how == "removed" else "ring")
        for how, (colour, shape, words) in _CHANGES.items()
        if how in changes.values()
    ]


def _add_other_sites(study: Study, scene: Scene, tips: dict[str, str]) -> None:
    """Those that close, and the unused rows of a short list of sites."""
    spots, listed, keys = (
        spots_of(study.case),
        0 < len(study.instance.sites) * bool(study.case.rows("sites")) <= MOST_NAMED,
        {},
    )
    for site, (colour, shape, words) in reversed(diagram.site_looks(study).items()):
        if shape == "cross" or (shape == "ring" and listed):
            size, tip = 15 if shape == "cross" else 10, f"{tips.get(site, site)}\n{words}"
            scene.markers.append(Marker(site, spots.sites[site], colour, size, tip, shape, named=shape == "cross"))
            keys[shape] = Key(words, colour, shape)
    scene.legend += keys.values()


def add_unserved(study: Study, scene: Scene, tips: dict[str, str]) -> None:
    """A ring at each place that goes short."""
    spots, size = spots_of(study.case), 13 * marker_scale(len(study.unserved))
    for place in study.unserved["place"][:MOST_DRAWN][::-1]:
        scene.markers.append(Marker(place, spots.places[place], palette.LOSS, size, tips.get(place, place), "ring"))
    scene.legend += [Key("Demand unserved", palette.LOSS, "ring")] * bool(len(study.unserved))


def _plant_markers(study: Study, scene: Scene) -> list[Marker]:
    """One marker for each size at a site, side by side, with the count written on it."""
    spots, colours, scale = (
        spots_of(study.case).sites,
        palette.size_colours(study.case),
        marker_scale(len(study.plants)),
    )
    units, each = (
        Units.of(study),
        (study.plants["capacity"] / study.plants["count"]).groupby(study.plants["type"]),
    )
    by_size, stands = story.has_sizes(study) and each.ngroups <= 6, study.instance.problem.standing.any()
    for name in (name for name in colours if by_size and name in each.groups):
        same = each.get_group(name).nunique() == 1 and each.max()[name] < math.inf and not study.is_uncapacitated
        scene.legend.append(Key(name + (f" ({units.amount(each.max()[name])})" if same else ""), colours[name]))
    new = palette.GAIN if stands else palette.BLUE
    if not by_size and (study.plants["count"] > study.plants["existing"]).any():
        scene.legend.append(Key("Opens" if stands else capitalised(units.plant), new))
    markers, edge, counted = [], dict[str, float](), counts_plants(study)
    largest = min(study.instance.capacity.max(), study.demand)
    scale *= 0.7 if is_crowded(study.case) and not counted else 1
    for site, kind, count, capacity, exists in _old_and_new(study):
        size = scale * min(12 + 4.5 * math.sqrt(min(capacity, count * largest) / largest), 36)
        shift = edge[site] + size / 2 - 2 if site in edge else 0.0
        edge[site] = shift + size / 2
        colour, text = (
            colours[kind] if by_size else palette.BLUE if exists else new,
            str(count) * (counted and size > 11),
        )
        shape: Shape = "square" if exists else "circle"
        markers.append(Marker(site, spots[site], colour, size, "", shape, text, (shift, 0), named=not shift))
    if study.plants["existing"].any():
        scene.legend.append(Key("Stays", palette.SLATE if by_size else palette.BLUE, "square"))
    return markers[::-1]


def _old_and_new(study: Study) -> list[tuple[str, str, int, float, bool]]:
    """The plants of each site and size, existing ones apart from new ones; most capacity first, then most output."""
    output = study.deliveries.groupby("site")["amount"].sum().to_dict()
    parts = [
        (site, kind, part, part * capacity / count, exists)
        for site, kind, count, capacity, _, existing in study.plants.to_numpy()
        for part, exists in ((existing, True), (count - existing, False))
        if part
    ]
    return sorted(parts, key=lambda part: (-part[3], -output.get(part[0], 0)))


def _add_rules(scenario: Scenario, spots: dict[str, Spot], scene: Scene, tips: dict[str, str]) -> None:
    for site in scenario.open:
        scene.markers.append(
            Marker(site, spots[site], palette.RED, 10, f"{tips[site]}\nForced open", shift=(8, -9), named=False)
        )
    for site in scenario.close:
        scene.markers.append(
            Marker(site, spots[site], palette.RED, 15, f"{tips.get(site, site)}\nForced closed", "cross")
        )
    scene.legend += [Key("Forced open", palette.RED)] * bool(scenario.open) + [
        Key("Forced closed", palette.RED, "cross")
    ] * bool(scenario.close)


def _add_flows(study: Study, scene: Scene) -> None:
    """Width shows volume, and an arrow direction. With two tiers each has its own colour."""
    spots, units, two_tiers = spots_of(study.case).points, Units.of(study), bool(study.instance.sources)
    add_links(study.case, study.distances, scene)
    tiers = [(supply.link_loads(study), "Delivery" if two_tiers else "Flow", palette.ROAD)]
    tiers += [(supply.link_loads(study, study.supplies), "Supply", palette.SOURCE)] * two_tiers
    for loads, words, colour in (tier for tier in tiers if len(tier[0])):
        heaviest, is_supply = loads["amount"].max(), colour == palette.SOURCE
        scale, arrow = 0.7 if is_supply else marker_scale(study.case.rows("places")), len(loads) <= 150
        for start, end, amount, sea, a, b in loads.nlargest(MOST_DRAWN, "amount").sort_index().to_numpy():
            tip, ink = (
                f"{start} → {end}{' by sea' if sea else ''}\n{units.amount(amount)}",
                palette.SEA if sea and not is_supply else colour,
            )
            scene.lines.append(Line(spots[a], spots[b], ink, scale * (1.5 + 6.5 * amount / heaviest), tip, sea, arrow))
        scene.legend.append(Key(f"{words} (widest: {units.amount(heaviest)})", colour, "line"))


def add_links(case: Case, distances: Distances, scene: Scene) -> None:
    """The network as hairlines, unless it is so dense that they would only be a smudge."""
    points, links = spots_of(case).points, distances.links
    room = min(len(points), MOST_DRAWN)
    shown = links if len(links) <= 4 * room else links[links["sea"]][:room]
    for a, b, sea in zip(shown["a"], shown["b"], shown["sea"], strict=True):
        scene.lines.append(
            Line(points[a], points[b], palette.SEA if sea else palette.GREY, 0.7 + 0.5 * sea, dashed=sea)
        )
    if links["sea"].any():
        scene.legend.append(Key("Sea route", palette.SEA, "dashes"))


def add_supply(case: Case, scene: Scene, beside: dict[Spot, float], tips: dict[str, str]) -> None:
    """Mills and sources, moved aside where their spot has a marker of the given size."""
    spots, name = spots_of(case), case.settings.input_name
    for place, mills in case["mills"].groupby("place")["name"]:
        spot, tip = spots.places[str(place)], "\n".join([f"Mill in {place}", *mills])
        shift = (-0.45 * beside.get(spot, 0),) * 2
        scene.markers.append(Marker(str(place), spot, palette.MILL, 11, tip, "diamond", shift=shift, named=False))
    if len(case["mills"]):
        scene.legend.append(Key("Mill" if name == "input" else f"{name.capitalize()} mill", palette.MILL, "diamond"))
    for source, spot in spots.sources.items():
        shift, size = (-0.6 * beside.get(spot, 0),) * 2, 20 * marker_scale(4 * len(spots.sources))
        scene.markers.append(
            Marker(source, spot, palette.SOURCE, size, tips.get(source, source), "diamond", shift=shift)
        )
    scene.legend += [Key("Source", palette.SOURCE, "diamond")] * bool(spots.sources)


def place_tips(study: Study, *also: str) -> dict[str, str]:
    """For the places that are drawn, the sites in use and the sources."""
    units, trips = Units.of(study), study.deliveries
    lines = {
        name: [name] for name in (*drawn_places(study.case), *study.plants["site"], *study.instance.sources, *also)
    }
    for name, demand in zip(study.instance.places, study.instance.problem.demand, strict=True):
        if name in lines:
            lines[name].append(f"Demand: {units.amount(demand)}")
    for site, kind, count, capacity in study.plants.iloc[:, :4].to_numpy():
        lines[site].append(story.plants_line(study, kind, count, capacity))
    away = trips[trips["place"].isin(lines)].query("start != end")
    for start, end, amount, km in (*away.iloc[:, :4].to_numpy(), *study.supplies.iloc[:, :4].to_numpy()):
        lines[end].append(f"From {start}: {units.amount(amount)}, {units.distance(km)}")
    for place, amount, _ in study.unserved[study.unserved["place"].isin(lines)].to_numpy():
        lines[place].append(f"Unserved: {units.amount(amount)}")
    return {name: "\n".join(text) for name, text in lines.items()}

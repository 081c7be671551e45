"""The maps of one plan."""

import math
from collections import Counter

import shapely

from facloc.analysis import supply
from facloc.analysis.geography import outline, zone_lands, zone_pieces
from facloc.analysis.study import Study
from facloc.case.case import Case
from facloc.figures import palette, story
from facloc.figures.formats import Units, number, percent
from facloc.figures.scene import Area, Key, Line, Marker, Scene, Shape, Spot
from facloc.model.distances import Distances
from facloc.model.fitting import fitted
from facloc.model.scenario import Scenario

MOST_DRAWN = 3000  # places, or lines


def empty_scene(case: Case) -> Scene:
    """The land, fitted to the case's places."""
    return Scene(outline(case), case["places"][["lon", "lat"]].to_numpy())


def spots_of(case: Case) -> dict[str, Spot]:
    """Where each place is."""
    places = case["places"]
    return dict(zip(places["name"], zip(places["lon"], places["lat"], strict=True), strict=True))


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
    return case.rows("places") > 300


def counts_plants(study: Study) -> bool:
    """Whether markers have numbers on them. A crowded map has no room to say "1" at every site."""
    return not is_crowded(study.case) or study.result.indicators["plants"] > study.result.indicators["sites"]


def plan_map(study: Study) -> Scene:
    """Plants by size and count, places without one, mills, and the load on each link."""
    scene = empty_scene(study.case)
    scenario = fitted(study.scenario, study.case)
    plants, tips = _plant_markers(study, scene), _place_tips(study, *scenario.close)
    _add_flows(study, scene)
    spots, built = spots_of(study.case), set(study.plants["site"])
    bare = [name for name in study.instance.places if name in tips and name not in built]
    size, named = 8 * marker_scale(study.case.rows("places")), not is_crowded(study.case)
    scene.markers += [Marker(name, spots[name], palette.GREY, size, tips[name], named=named) for name in bare]
    scene.legend += [Key("No plant" + of_the_largest(study.case), palette.GREY)] if bare else []
    add_mills(study.case, scene, {marker.place: marker.size for marker in scene.markers + plants})
    scene.markers += [marker._replace(tip=tips[marker.place]) for marker in plants]
    _add_rules(scenario, spots, scene, tips)
    return scene


def _plant_markers(study: Study, scene: Scene) -> list[Marker]:
    """One marker for each size at a site, side by side, with the count written on it."""
    spots, colours, scale = spots_of(study.case), palette.size_colours(study.case), marker_scale(len(study.plants))
    capacities = study.case["plant_types"].set_index("name")["capacity"].to_dict()
    units, used = Units(study.case.settings), set(study.plants["type"])
    scene.legend += [
        Key(name + f" ({units.amount(capacities[name])})" * (not study.is_uncapacitated), colour)
        for name, colour in colours.items()
        if name in used
    ]
    markers, edge, counted = [], dict[str, float](), counts_plants(study)
    scale *= 1 if counted else 0.7
    for site, kind, count, capacity, exists in _old_and_new(study):
        size = scale * min(12 + 4.5 * math.sqrt(capacity / max(capacities.values())), 36)
        shift = edge[site] + size / 2 - 2 if site in edge else 0.0
        edge[site] = shift + size / 2
        text = str(count) if counted and size > 11 else ""
        markers.append(
            Marker(
                site,
                spots[site],
                colours[kind],
                size,
                "",
                "square" if exists else "circle",
                text=text,
                shift=(shift, 0),
                named=not shift,
            )
        )
    scene.legend += [Key("Already built", palette.SLATE, "square")] if study.plants["existing"].any() else []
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
        scene.markers.append(Marker(site, spots[site], palette.RED, 15, f"{tips[site]}\nForced closed", "cross"))
    scene.legend += [Key("Forced open", palette.RED)] * bool(scenario.open) + [
        Key("Forced closed", palette.RED, "cross")
    ] * bool(scenario.close)


def _add_flows(study: Study, scene: Scene) -> None:
    spots, units, loads = spots_of(study.case), Units(study.case.settings), supply.link_loads(study)
    add_links(study.case, study.distances, scene)
    heaviest, scale = loads["amount"].max(), marker_scale(study.case.rows("places"))
    for start, end, amount, sea in loads.nlargest(MOST_DRAWN, "amount").sort_index().to_numpy():
        width = scale * (1.5 + 6.5 * amount / heaviest)
        tip = f"{start} → {end}{' by sea' if sea else ''}\n{units.amount(amount)}"
        scene.lines.append(Line(spots[start], spots[end], palette.SEA if sea else palette.ROAD, width, tip, dashed=sea))
    if len(loads):
        scene.legend.append(Key(f"Flow (widest: {units.amount(heaviest)})", palette.ROAD, "line"))


def add_links(case: Case, distances: Distances, scene: Scene) -> None:
    """The network as hairlines, unless it is so dense that they would only be a smudge."""
    points, links = list(spots_of(case).values()), distances.links
    room = min(len(points), MOST_DRAWN)
    shown = links if len(links) <= 4 * room else links[links["sea"]][:room]
    for a, b, sea in zip(shown["a"], shown["b"], shown["sea"], strict=True):
        scene.lines.append(
            Line(points[a], points[b], palette.SEA if sea else palette.GREY, 0.7 + 0.5 * sea, dashed=sea)
        )
    if links["sea"].any():
        scene.legend.append(Key("Sea route", palette.SEA, "dashes"))


def add_mills(case: Case, scene: Scene, beside: dict[str, float]) -> None:
    """Mills, moved aside where their place has a marker of the given size."""
    spots, name = spots_of(case), case.settings.input_name
    for place, mills in case["mills"].groupby("place")["name"]:
        aside = -0.45 * beside.get(str(place), 0)
        tip = "\n".join([f"Mill in {place}", *mills])
        scene.markers.append(
            Marker(str(place), spots[str(place)], palette.MILL, 11, tip, "diamond", shift=(aside, aside), named=False)
        )
    if len(case["mills"]):
        scene.legend.append(Key("Mill" if name == "input" else f"{name.capitalize()} mill", palette.MILL, "diamond"))


def _place_tips(study: Study, *also: str) -> dict[str, str]:
    """For the places that are drawn, which include every site."""
    units, trips = Units(study.case.settings), study.deliveries
    lines = {name: [name] for name in (*drawn_places(study.case), *study.plants["site"], *also)}
    for name, demand in zip(study.instance.places, study.instance.problem.demand, strict=True):
        if name in lines:
            lines[name].append(f"Demand: {units.amount(demand)}")
    for site, kind, count, capacity in study.plants.iloc[:, :4].to_numpy():
        lines[site].append(story.plants_line(study, kind, count, capacity))
    for site, place, amount, km in trips[trips["place"].isin(lines)].query("site != place").iloc[:, :4].to_numpy():
        lines[place].append(f"From {site}: {units.amount(amount)}, {number(km)} km")
    return {name: "\n".join(text) for name, text in lines.items()}


def zone_map(study: Study, chosen: str | None = None) -> Scene:
    """Each site's zone. With a place chosen, its deliveries stand out and the rest fades."""
    scene, spots, trips = empty_scene(study.case), spots_of(study.case), study.deliveries
    tips, crowded = _place_tips(study, *[chosen] if chosen in spots else []), is_crowded(study.case)
    _add_zones(study, scene, chosen)
    for site, place in trips[trips["place"].isin(tips)].query("site != place")[["site", "place"]].to_numpy():
        if chosen in (site, place):
            scene.lines.append(Line(spots[site], spots[place], palette.RED, 1 if crowded and chosen == site else 3))
        elif not crowded:
            scene.lines.append(Line(spots[site], spots[place], palette.SLATE, 1))
    sites, split = dict.fromkeys(supply.zones(study)["site"][::-1]), set(supply.split_places(study))
    bare = [] if crowded else [name for name in study.instance.places if name not in sites]
    shown = [*bare, *sites]
    for name in shown:
        colour, size = (palette.BLUE, 11) if name in sites else (palette.SLATE, 8)
        shape: Shape = "diamond" if name in split else "circle"
        scale = marker_scale(len(shown)) * (1.25 if name in split else 1)
        scene.markers.append(Marker(name, spots[name], colour, scale * size, tips[name], shape))
    if chosen in spots:
        scene.markers.append(Marker(chosen, spots[chosen], palette.RED, 16, tips[chosen]))
    scene.legend += [Key("One site's zone", palette.ZONES[0], "area"), Key("Site", palette.BLUE)]
    scene.legend += [Key("No plant", palette.SLATE)] * bool(bare)
    scene.legend += [Key("Split place: its land is shared out like a pie", palette.SLATE, "diamond")] * bool(
        split & set(shown)
    )
    scene.legend += [Key("Delivery", palette.RED if crowded else palette.SLATE, "line")] if scene.lines else []
    return scene


def _add_zones(study: Study, scene: Scene, chosen: str | None) -> None:
    """An area for each delivery; on a crowded map, one for each site."""
    trips = study.deliveries
    if is_crowded(study.case):
        suppliers = {chosen, *trips["site"][trips["place"] == chosen]}
        parts = [(site, site, f"The zone of {site}", site in suppliers) for site in zone_lands(study)]
        pieces = list(zone_lands(study).values())
    else:
        shares = trips["amount"] / trips.groupby("place")["amount"].transform("sum")
        parts = [
            (site, place, f"{place}\n{percent(share)} supplied by {site}", chosen in (site, place))
            for site, place, share in zip(trips["site"], trips["place"], shares, strict=True)
        ]
        pieces = zone_pieces(study)
    colours = _zone_colours([site for site, *_ in parts], pieces)
    for (site, place, tip, involved), piece in zip(parts, pieces, strict=True):
        scene.areas.append(Area(piece, colours[site], tip, place, 0.85 if involved or chosen is None else 0.3))


def _zone_colours(sites: list[str], pieces: list[shapely.Geometry]) -> dict[str, str]:
    """Greedy colouring, so that zones that touch look different."""
    touching: dict[str, set[str]] = {site: set() for site in sites}
    for one, other in shapely.STRtree(pieces).query(pieces, "dwithin", 1e-3).T:
        touching[sites[one]].add(sites[other])
    colours, used = dict[str, str](), Counter[str]()
    for site in sorted(touching, key=lambda name: -len(touching[name])):
        near = [colours.get(other) for other in touching[site]]
        colours[site] = min(palette.ZONES, key=lambda colour: (near.count(colour), used[colour]))
        used[colours[site]] += 1
    return colours

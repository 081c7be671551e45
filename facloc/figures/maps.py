"""The maps of one plan."""

import math

import shapely

from facloc.analysis import supply
from facloc.analysis.geography import outline, zone_pieces
from facloc.analysis.study import Study
from facloc.case.case import Case
from facloc.figures import palette
from facloc.figures.formats import Units, number, percent
from facloc.figures.scene import Area, Key, Line, Marker, Scene, Shape, Spot
from facloc.model.distances import Distances
from facloc.model.fitting import fitted


def empty_scene(case: Case) -> Scene:
    """The land, fitted to the case's places."""
    return Scene(outline(case), case["places"][["lon", "lat"]].to_numpy())


def spots_of(case: Case) -> dict[str, Spot]:
    """Where each place is."""
    places = case["places"]
    return dict(zip(places["name"], zip(places["lon"], places["lat"], strict=True), strict=True))


def marker_scale(case: Case) -> float:
    """Symbols shrink when there are hundreds of them."""
    return min(1.0, (120 / len(case["places"])) ** 0.35)


def plan_map(study: Study) -> Scene:
    """Plants by size and count, places without one, mills, and the load on each link."""
    scene = empty_scene(study.case)
    plants, tips = _plant_markers(study, scene), _place_tips(study)
    _add_flows(study, scene)
    spots, built = spots_of(study.case), set(study.plants["site"])
    bare = [name for name in study.instance.places if name not in built]
    size = 8 * marker_scale(study.case)
    scene.markers += [Marker(name, spots[name], palette.GREY, size, tips[name]) for name in bare]
    scene.legend += [Key("No plant", palette.GREY)] if bare else []
    add_mills(study.case, scene, {marker.place: marker.size for marker in scene.markers + plants})
    scene.markers += [marker._replace(tip=tips[marker.place]) for marker in plants]
    _add_rules(study, scene, tips)
    return scene


def _plant_markers(study: Study, scene: Scene) -> list[Marker]:
    """One marker for each size at a site, side by side, with the count written on it."""
    spots, colours, scale = spots_of(study.case), palette.size_colours(study.case), marker_scale(study.case)
    capacities = study.case["plant_types"].set_index("name")["capacity"].to_dict()
    units, used = Units(study.case.settings), set(study.plants["type"])
    scene.legend += [
        Key(f"{name} ({units.amount(capacities[name])})", colour) for name, colour in colours.items() if name in used
    ]
    markers, edge = [], dict[str, float]()
    for site, kind, count, capacity, exists in _old_and_new(study):
        size = scale * min(12 + 4.5 * math.sqrt(capacity / max(capacities.values())), 36)
        shift = edge[site] + size / 2 - 2 if site in edge else 0.0
        edge[site] = shift + size / 2
        text = str(count) if size > 11 else ""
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
    """The plants of each site and size, existing ones apart from new ones; most capacity first."""
    parts = [
        (site, kind, part, part * capacity / count, exists)
        for site, kind, count, capacity, _, existing in study.plants.to_numpy()
        for part, exists in ((existing, True), (count - existing, False))
        if part
    ]
    return sorted(parts, key=lambda part: -part[3])


def _add_rules(study: Study, scene: Scene, tips: dict[str, str]) -> None:
    spots, scenario = spots_of(study.case), fitted(study.scenario, study.case)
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
    heaviest = loads["amount"].max()
    for start, end, amount, sea in loads.to_numpy():
        width = marker_scale(study.case) * (1.5 + 6.5 * amount / heaviest)
        tip = f"{start} → {end}{' by sea' if sea else ''}\n{units.amount(amount)}"
        scene.lines.append(Line(spots[start], spots[end], palette.SEA if sea else palette.ROAD, width, tip, dashed=sea))
    if len(loads):
        scene.legend.append(Key(f"Flow (widest: {units.amount(heaviest)})", palette.ROAD, "line"))


def add_links(case: Case, distances: Distances, scene: Scene) -> None:
    """The network as hairlines, unless it is so dense that they would only be a smudge."""
    points, links = list(spots_of(case).values()), distances.links
    shown = links if len(links) <= 4 * len(points) else links[links["sea"]][: len(points)]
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


def _place_tips(study: Study) -> dict[str, str]:
    units = Units(study.case.settings)
    lines = {name: [name] for name in study.case["places"]["name"]}
    for name, demand in zip(study.instance.places, study.instance.problem.demand, strict=True):
        lines[name].append(f"Demand: {units.amount(demand)}")
    for site, kind, count, capacity in study.plants.iloc[:, :4].to_numpy():
        lines[site].append(f"{count} × {kind}: {units.amount(capacity)}")
    for site, place, amount, km in study.deliveries.query("site != place").iloc[:, :4].to_numpy():
        lines[place].append(f"From {site}: {units.amount(amount)}, {number(km)} km")
    return {name: "\n".join(text) for name, text in lines.items()}


def zone_map(study: Study, chosen: str | None = None) -> Scene:
    """Each site's zone. With a place chosen, its deliveries stand out and the rest fades."""
    scene, spots, tips = empty_scene(study.case), spots_of(study.case), _place_tips(study)
    trips, pieces = study.deliveries, zone_pieces(study)
    colours = _zone_colours(trips["site"].tolist(), pieces)
    shares = trips["amount"] / trips.groupby("place")["amount"].transform("sum")
    for site, place, share, piece in zip(trips["site"], trips["place"], shares, pieces, strict=True):
        tip = f"{place}\n{percent(share)} supplied by {site}"
        involved = chosen in (site, place)
        scene.areas.append(Area(piece, colours[site], tip, place, 0.85 if involved or chosen is None else 0.3))
        if site != place:
            scene.lines.append(
                Line(spots[site], spots[place], palette.RED if involved else palette.SLATE, 3 if involved else 1)
            )
    zones, split, scale = supply.zones(study), set(supply.split_places(study)), marker_scale(study.case)
    sites = zones["site"].tolist()[::-1]
    for name in [*(name for name in study.instance.places if name not in sites), *sites]:
        colour, size = (palette.BLUE, 11) if name in sites else (palette.SLATE, 8)
        shape: Shape = "diamond" if name in split else "circle"
        scene.markers.append(
            Marker(name, spots[name], colour, scale * size * (1.25 if name in split else 1), tips[name], shape)
        )
    if chosen in spots:
        scene.markers.append(Marker(chosen, spots[chosen], palette.RED, 16, tips[chosen]))
    scene.legend += [
        Key("One site's zone", palette.ZONES[0], "area"),
        Key("Site", palette.BLUE),
        Key("No plant", palette.SLATE),
    ]
    scene.legend += [Key("Split place: its land is shared out like a pie", palette.SLATE, "diamond")] if split else []
    scene.legend += [Key("Delivery", palette.SLATE, "line")] if scene.lines else []
    return scene


def _zone_colours(sites: list[str], pieces: list[shapely.Geometry]) -> dict[str, str]:
    """Greedy colouring, so that zones that touch look different."""
    touching: dict[str, set[str]] = {site: set() for site in sites}
    for one, other in shapely.STRtree(pieces).query(pieces, "dwithin", 1e-3).T:
        touching[sites[one]].add(sites[other])
    colours: dict[str, str] = {}
    for site in sorted(touching, key=lambda name: -len(touching[name])):
        near, used = [colours.get(other) for other in touching[site]], list(colours.values())
        colours[site] = min(palette.ZONES, key=lambda colour: (near.count(colour), used.count(colour)))
    return colours

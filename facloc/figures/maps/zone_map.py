"""The map of who supplies whom."""

from collections import Counter

import shapely

from facloc.analysis import supply
from facloc.analysis.geography import has_map, zone_lands, zone_pieces
from facloc.analysis.study import Study
from facloc.figures import palette
from facloc.figures.maps import diagram, network_map
from facloc.figures.maps.scene import Area, Key, Line, Marker, Scene


def zone_map(study: Study, chosen: str | None = None) -> Scene:
    """Land has the colour of its main supplier. With a name chosen, its deliveries are drawn and the rest fades."""
    if not has_map(study.case):
        return diagram.diagram(study, by_supplier=True, chosen=chosen)
    scene, spots, trips = network_map.empty_scene(study.case), network_map.spots_of(study.case), study.deliveries
    everywhere, crowded = spots.places | spots.suppliers, network_map.is_crowded(study.case)
    tips = network_map.place_tips(study, *[chosen] if chosen in everywhere else [])
    _add_zones(study, scene, chosen, tips)
    own = trips[trips["place"].isin(tips) & ((trips["site"] == chosen) | (trips["place"] == chosen))]
    for start, end in own.query("start != end")[["start", "end"]].to_numpy():
        scene.lines.append(Line(spots.points[start], spots.points[end], palette.RED, 1 if len(own) > 40 else 3))
    sites = {site: spots.suppliers[site] for site in supply.zones(study)["site"][::-1]}
    bare = [name for name in study.instance.places if not crowded and spots.places[name] not in sites.values()]
    size, named = 6 * network_map.marker_scale(len(bare)), len(bare) <= 20
    scene.markers += [Marker(name, spots.places[name], palette.SLATE, size, tips[name], named=named) for name in bare]
    size = 11 * network_map.marker_scale(len(sites))
    scene.markers += [Marker(name, spot, palette.BLUE, size, tips[name]) for name, spot in sites.items()]
    network_map.add_unserved(study, scene, tips)
    if chosen in everywhere:
        scene.markers = [marker for marker in scene.markers if marker.spot != everywhere[chosen]]
        scene.markers.append(Marker(chosen, everywhere[chosen], palette.RED, 16, tips[chosen]))
    scene.legend += [Key("One main supplier's zone", palette.ZONES[0], "area"), Key("Site", palette.BLUE)]
    scene.legend += [Key("Place", palette.SLATE)] * bool(bare) + [Key("Delivery", palette.RED, "line")] * bool(
        scene.lines
    )
    return scene


def _add_zones(study: Study, scene: Scene, chosen: str | None, tips: dict[str, str]) -> None:
    """An area for each place; on a crowded map, one for each site."""
    if (trips := study.deliveries).empty:
        return
    involved = {chosen, *trips["site"][trips["place"] == chosen], *trips["place"][trips["site"] == chosen]}
    if network_map.is_crowded(study.case):
        lands = zone_lands(study)
        parts = [(site, site, f"The zone of {site}") for site in lands]
    else:
        lands, main = zone_pieces(study), supply.main_suppliers(study)
        parts = [(main[place], place, tips[place]) for place in lands]
    colours = _zone_colours([site for site, *_ in parts], list(lands.values()))
    for site, name, tip in parts:
        scene.areas.append(
            Area(lands[name], colours[site], tip, name, 0.85 if chosen is None or name in involved else 0.3)
        )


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

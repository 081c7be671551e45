"""The map of a case, before anything is solved."""

import math

from facloc.case.case import Case
from facloc.figures import palette
from facloc.figures.maps import network_map
from facloc.figures.maps.scene import Key, Marker, Scene
from facloc.figures.words.formats import Units
from facloc.model.distances import distances_of
from facloc.model.scenario import Scenario


def case_map(case: Case) -> Scene:
    """Places by demand, with the sites, sources, links and mills. For a case that `has_map`."""
    scene, units, places, spots = (
        network_map.empty_scene(case),
        Units.of(case),
        case["places"],
        network_map.spots_of(case),
    )
    if len(case["links"]):
        network_map.add_links(case, distances_of(case, Scenario()), scene)
        scene.legend.append(Key("Link", palette.GREY, "line"))
    drawn = places[places["name"].isin(network_map.drawn_places(case))].sort_values("demand", kind="stable")
    largest, scale, listed = places["demand"].max(), network_map.marker_scale(len(places)), case.rows("sites") > 0
    named = set(drawn["name"][-12:] if network_map.is_crowded(case) else drawn["name"])
    for name, demand, candidate in drawn[["name", "demand", "candidate"]].to_numpy():
        size = (7 + 20 * math.sqrt(demand / largest)) * scale
        colour, tip = palette.BLUE if candidate and not listed else palette.GREY, f"{name}\n{units.amount(demand)}"
        scene.markers.append(Marker(name, spots.places[name], colour, size, tip, named=name in named))
    by_size = f"{network_map.of_the_largest(case)}; size shows demand"
    if listed:
        sites, size = (
            list(spots.sites.items())[: network_map.MOST_DRAWN],
            12 * network_map.marker_scale(len(spots.sites)),
        )
        scene.markers += [Marker(name, spot, palette.BLUE, size, name, "ring") for name, spot in sites]
        scene.legend += [Key(f"Place{by_size}", palette.GREY), Key("Site", palette.BLUE, "ring")]
    else:
        scene.legend.append(Key(f"May have {units.plants}{by_size}", palette.BLUE))
        scene.legend += [Key("May not", palette.GREY)] * (not places["candidate"].all())
    network_map.add_supply(case, scene, {marker.spot: marker.size for marker in scene.markers}, {})
    return scene

"""The map of what differs between two plans."""

import math

from facloc.analysis import comparison
from facloc.analysis.geography import has_map
from facloc.analysis.study import Study
from facloc.figures import palette
from facloc.figures.maps import diagram, network_map
from facloc.figures.maps.scene import Key, Line, Marker, Scene
from facloc.figures.words.formats import Units, short

_CHANGES = {"added": palette.GAIN, "removed": palette.LOSS, "resized": palette.BLUE, "kept": palette.GREY}


def difference_map(before: Study, after: Study) -> Scene:
    """Sites added, removed and resized, and a line to each place's new main supplier."""
    sites, moved = comparison.site_changes(before, after), comparison.supplier_changes(before, after)
    if not (has_map(before.case) and has_map(after.case)):
        looks: dict[str, diagram.Look] = {
            site: (_CHANGES[change], "cross" if change == "removed" else "circle", f"Site {change}")
            for site, change in zip(sites["site"], sites["change"], strict=True)
        }
        return diagram.diagram(after, looks)
    scene, units = network_map.empty_scene(after.case), Units.of(after)
    places, spots = (
        network_map.spots_of(after.case).places,
        network_map.spots_of(before.case).suppliers | network_map.spots_of(after.case).suppliers,
    )
    sites[["before", "after"]] = sites[["before", "after"]].replace(math.inf, after.demand)
    built, scale = set(sites["site"]), network_map.marker_scale(after.case.rows("places"))
    for place, old, new in moved[moved["place"].isin(network_map.drawn_places(after.case))].to_numpy():
        tip = f"{place}\nWas supplied by {old}, now by {new}"
        scene.lines.append(Line(spots[new], places[place], palette.ORANGE, 2 * scale, tip))
        aside = -6 if place in built else 0
        scene.markers.append(
            Marker(place, places[place], palette.ORANGE, 11 * scale, tip, "diamond", shift=(aside, aside), named=False)
        )
    sites["step"], scale = (sites["after"] - sites["before"]).abs(), network_map.marker_scale(len(sites))
    for site, old, new, change, step in sites.sort_values("step", kind="stable").to_numpy():
        tip, sign = (
            f"{site}: {change}" + f"\nFrom {short(old)} to {units.amount(new)}" * (not after.is_uncapacitated),
            "+" if new > old else "−" if new < old else "",
        )
        size = 8 if change == "kept" else 13 + 14 * math.sqrt(step / (sites["step"].max() or 1))
        scene.markers.append(
            Marker(site, spots[site], _CHANGES[change], size * scale, tip, text=sign, named=change != "kept")
        )
    scene.legend += [
        Key(f"Site {change}", colour) for change, colour in _CHANGES.items() if change in set(sites["change"])
    ]
    scene.legend += (
        [Key("New main supplier" + network_map.of_the_largest(after.case), palette.ORANGE, "diamond")]
        if scene.lines
        else []
    )
    return scene

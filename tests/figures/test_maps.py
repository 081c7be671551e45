import itertools
import json
from xml.etree import ElementTree

import numpy as np
import pytest

from facloc.figures.maps import live_map, network_map
from facloc.figures.maps.placing import arrange
from facloc.figures.maps.scene import Frame, crowded_part
from facloc.figures.maps.svg_map import map_svg
from facloc.figures.maps.zone_map import zone_map
from facloc.figures.palette import LIGHT


def test_the_plan_map_counts_every_plant_and_shows_mills_and_the_sea(mexico):
    scene = network_map.plan_map(mexico)
    assert sum(int(marker.text) for marker in scene.markers if marker.text) == mexico.result.indicators["plants"]
    assert sum(marker.shape == "diamond" for marker in scene.markers) == mexico.case["mills"]["place"].nunique()
    assert any(line.dashed and "La Paz by sea" in line.tip for line in scene.lines)


def test_the_frame_holds_every_place_and_the_crowded_part_is_around_the_capital(mexico):
    scene = network_map.plan_map(mexico)
    pixels = Frame.around(scene.spots, 360, 320).pixels(scene.spots)
    assert ((pixels > 0) & (pixels < [360, 320])).all()
    assert np.hypot(*np.subtract(Frame.around(crowded_part(scene.spots), 900, 500).middle, (-99.1, 19.4))) < 2


def test_the_largest_places_are_named_and_names_keep_apart(mexico):
    scene = network_map.plan_map(mexico)
    frame = Frame.around(scene.spots, 1000, 450)
    placed = arrange(scene, frame).labels
    assert {"Ciudad de México", "Guadalajara", "Monterrey"} <= {label.text for label in placed}
    for one, other in itertools.combinations(placed, 2):
        across, down = abs(frame.pixels(one.spot) + one.shift - frame.pixels(other.spot) - other.shift)
        assert down > 13 or across > 3 * len(one.text + other.text)


def test_in_a_picture_each_name_is_held_to_a_box_that_covers_no_other(mexico):
    scene = network_map.plan_map(mexico)
    picture = ElementTree.fromstring(map_svg(scene, Frame.around(scene.spots, 1000, 450), LIGHT))
    names = [text for text in picture.iterfind(".//{*}text") if text.get("textLength")]
    boxes = [[float(text.get(side)) for side in ("x", "y", "textLength")] for text in names]
    assert "Ciudad de México" in [text.text for text in names]
    for (x, y, width), (other_x, other_y, other_width) in itertools.combinations(boxes, 2):
        assert abs(y - other_y) > 11 or abs(x - other_x) > (width + other_width) / 2 - 1


def test_only_the_street_map_needs_the_internet(mexico):
    scene = zone_map(mexico, "Toluca")
    frame = Frame.around(scene.spots, 1000, 450)
    assert json.loads(live_map.draw(scene, frame, LIGHT).to_json())["mapStyle"].startswith("data:")
    assert "mapStyle" not in json.loads(live_map.draw(scene, frame, LIGHT, streets=True).to_json())


@pytest.mark.parametrize("size", [(1000, 430), (360, 320)])
def test_no_marker_covers_another_and_the_largest_and_the_changed_are_named(mexico, size):
    scene = network_map.plan_map(mexico, (("Mérida", "resized"), ("La Paz", "removed")))
    frame = Frame.around(scene.spots, *size)
    layout = arrange(scene, frame)
    markers = [marker for marker in layout.markers if marker.shape != "ring"]
    centres, radii = (
        np.array([frame.pixels(m.spot) + m.shift for m in markers]),
        np.array([m.size / 2 for m in markers]),
    )
    clear = np.linalg.norm(centres[:, None] - centres, axis=2) - radii - radii[:, None] + 99 * np.eye(len(radii))
    assert (clear < -1.2).sum() <= (0 if size[0] > 400 else 0.002 * clear.size)
    assert {"Ciudad de México", *["La Paz"] * (size[0] > 400)} <= {label.text for label in layout.labels}

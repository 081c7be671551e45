"""Coordinates are judged by where they lie, as well as by their headings."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facloc import InputError, load_case
from facloc.case.meaning.gazetteer import gazetteer
from facloc.case.read import case_from_files

POLAND = [
    ("Warsaw", 52.2298, 21.0118, 30),
    ("Kraków", 50.0614, 19.9366, 12),
    ("Gdańsk", 54.3523, 18.6491, 6),
    ("Poznań", 52.4069, 16.9299, 3),
    ("Lublin", 51.2501, 22.5667, 8),
    ("Wrocław", 51.1079, 17.0385, 17),
]
STATES = [
    ("Las Vegas", 36.1699, -115.1398, 4),
    ("Henderson", 36.0395, -114.9817, 9),
    ("Reno", 39.5296, -119.8138, 2),
    ("Dallas", 32.7831, -96.8067, 7),
    ("Denver", 39.7392, -104.9847, 5),
    ("Miami", 25.7743, -80.1937, 1),
    ("Boston", 42.3584, -71.0598, 8),
    ("Chicago", 41.8501, -87.6501, 3),
]
AS_IT_IS = "{},{},{},{}".format
SETTINGS = "key,value\nperiod,day"


def read(corrections=None, **sheets):
    return case_from_files([(f"{name}.csv", text.encode()) for name, text in sheets.items()], corrections)


def listed(headings, row=AS_IT_IS, towns=POLAND):
    return "\n".join([*filter(None, [headings]), *(row(*town) for town in towns)])


def unnamed(towns):
    return [(f"K{number}", *rest) for number, (_, *rest) in enumerate(towns, 1)]


def changed(towns, **positions):
    return [(name, *positions.get(name.replace(" ", "_"), (lat, lon)), demand) for name, lat, lon, demand in towns]


def is_at(case, towns, table="places", within=1e-4):
    return np.allclose(case[table][["lat", "lon"]], [town[1:3] for town in towns], atol=within, rtol=0)


def note_with(case, words):
    return next((note for note in case.notes if words in note), "")


@pytest.mark.parametrize(
    "headings",
    [
        "geo_lat,geo_lon",
        "CustomerLatitude,CustomerLongitude",
        "INTPTLAT,INTPTLONG",
        "store.location.lat,store.location.lng",
        "LAT_WGS84,LONG_WGS84",
        "Широта адреса,Долгота адреса",
        "门店纬度,门店经度",
        "위도,경도",
        "Vĩ độ,Kinh độ",
        "Geo Breite,Geo Länge",
        "Coordinate (lat),Coordinate (lon)",
        "lat,lgd",
        "coord_y,coord_x",
        "first,second",
    ],
)
def test_coordinates_are_found_under_any_heading(headings):
    case = read(list=listed(f"Customer,{headings},Demand", towns=unnamed(POLAND)))
    assert is_at(case, POLAND) and case["places"]["demand"].sum() == 76


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (lambda n, a, o, d: f"{n},{o},{a},{d}", "look swapped"),
        (lambda n, a, o, d: f"{n},{a * 1e6:.0f},{o * 1e6:.0f},{d}", "millionths of a degree"),
        (lambda n, a, o, d: f"{n},{a * 1e7:.0f},{o * 1e7:.0f},{d}", "ten-millionths"),
        (lambda n, a, o, d: f"{n},{math.radians(a):.8f},{math.radians(o):.8f},{d}", "radians"),
    ],
)
@pytest.mark.parametrize("towns", [POLAND, unnamed(STATES)], ids=["towns", "codes"])
def test_values_overrule_the_headings_of_a_list_with_a_note(row, said, towns):
    case = read(list=listed("Name,Latitude,Longitude,Demand", row, towns))
    assert is_at(case, towns) and note_with(case, said)


def test_a_column_without_its_minus_signs_is_read_as_degrees_west():
    case = read(list=listed("Name,lat,lon,Demand", lambda n, a, o, d: f"{n},{a},{-o},{d}", unnamed(STATES)))
    assert is_at(case, STATES) and note_with(case, "degrees west")


def test_a_correction_keeps_the_axes_as_they_are_headed():
    swapped = listed("Town,Longitude,Latitude,Demand")
    assert read({"places.lat": "Latitude"}, list=swapped)["places"]["lat"][0] == POLAND[0][2]


def test_a_full_case_is_never_turned_round_or_mended():
    with pytest.raises(InputError, match="look swapped"):
        read(places=listed("name,lon,lat,demand", towns=STATES), settings=SETTINGS)
    slipped = changed(STATES, Dallas=(0, 0), Boston=(42.3584, 71.0598))
    assert is_at(read(places=listed("name,lat,lon,demand", towns=slipped), settings=SETTINGS), slipped)


def test_a_full_case_with_positions_does_not_load_the_gazetteer():
    gazetteer.cache_clear()
    assert load_case() and read(places=listed("name,geo_lat,geo_lon,demand"), settings=SETTINGS)
    assert gazetteer.cache_info().currsize == 0


def test_other_tables_are_judged_in_the_same_way():
    case = read(customers=listed("City,lat,lon,Demand"), warehouses=listed("Warehouse,wh_lng,wh_lat,Capacity"))
    assert is_at(case, POLAND, "sites")


def test_of_two_positions_the_one_at_the_towns_is_taken_and_the_other_named():
    row = "{},52.1,20.9,{},{},{}".format
    case = read(list=listed("Town,hq_lat,hq_lon,own_lat,own_lon,Demand", row))
    assert is_at(case, POLAND) and "hq_lat" in note_with(case, "the positions are from")


@pytest.mark.parametrize(
    ("headings", "low", "high", "decimals"),
    [("a,b", 5, 60, 2), ("Service,Quality", 1, 5, 2), ("Breite,Länge", 20, 60, 0), ("Risk,Growth,Fit", 35, 55, 4)],
)
def test_numbers_that_are_no_positions_are_not_read_as_such(headings, low, high, decimals):
    chance = np.random.default_rng(0)

    def row(name, lat, lon, demand):
        numbers = chance.uniform(low, high, len(headings.split(","))).round(decimals)
        return ",".join(map(str, [name, *numbers, demand]))

    assert is_at(read(list=listed(f"Town,{headings},Demand", row)), POLAND, within=0.1)
    with pytest.raises(InputError):
        read(list=listed(f"Customer,{headings},Demand", row, unnamed(POLAND)))


@pytest.mark.parametrize(
    ("headings", "scale", "km"),
    [
        ("Easting,Northing", 100_000, 100),
        ("Easting,Northing", 1000, 1),
        ("UTM_E,UTM_N", 100_000, 100),
        ("Rechtswert,Hochwert", 100_000, 100),
        ("x,y", 100_000, 100),
        ("x,y", 1000, 1000),
        ("Easting,Northing", 100, 100),
        ("Easting (km),Northing (km)", 1000, 1000),
    ],
)
def test_a_grid_is_in_metres_where_its_headings_or_its_size_say_so(headings, scale, km):
    rows = "".join(f"\nK{n},{n * scale},{(5 - n) * scale},1" for n in (1, 2, 3))
    case = read(list=f"Shop,{headings},Demand{rows}")
    assert case["places"]["x"].tolist() == [km, 2 * km, 3 * km]
    assert note_with(case, "metre")


def test_a_grid_may_group_its_thousands():
    case = read(list="Shop,Easting,Northing,Demand\nK1,430 000,433 600,1\nK2,447 500,1 141 400,1")
    assert case["places"]["y"].tolist() == [433.6, 1141.4]


def test_east_and_north_are_a_grid_if_their_numbers_are_those_of_one():
    rows = "\nK1,440300,4474200,1\nK2,505900,4790000,1\nK3,664200,4206000,1"
    assert read(list=f"Cliente,Este,Norte,Demanda{rows}")["places"]["x"].tolist() == [440.3, 505.9, 664.2]


def test_a_heading_that_only_begins_like_an_axis_is_none():
    assert is_at(read(list=listed("Town,Long haul,Demand", "{0},12,{3}".format)), POLAND, within=0.1)


def test_sites_are_on_the_grid_of_the_places_and_one_correction_changes_both_axes():
    sheets = {"customers": "Name,x,y,Demand\nA,30000,500,1\nB,900,700,1", "warehouses": "Warehouse,x,y\nW,800,600"}
    assert read(**sheets)["sites"][["x", "y"]].to_numpy().tolist() == [[0.8, 0.6]]
    assert read({"places.x.unit": "kilometres"}, **sheets)["places"]["y"].tolist() == [500, 700]


def test_zero_and_zero_is_a_missing_position_that_the_town_fills():
    case = read(list=listed("Town,lat,lon,Demand", towns=changed(POLAND, Lublin=(0, 0), Warsaw=("0.0", "0.0"))))
    assert is_at(case, POLAND, within=0.1) and "Warsaw, Lublin" in note_with(case, "missing position")


def test_half_a_position_is_a_missing_one():
    case = read(list=listed("Town,lat,lon,Demand", towns=changed(POLAND, Lublin=("NaN", 22.5), Warsaw=(52.2, ""))))
    assert is_at(case, POLAND, within=0.1) and "Warsaw, Lublin" in note_with(case, "half a position")


def test_slips_that_the_town_proves_are_mended_and_named():
    slipped = changed(STATES, Reno=(39.5296, 119.8138), Miami=(-80.1937, 25.7743), Denver=(-39.7392, -104.9847))
    case = read(list=listed("City,lat,lon,Demand", towns=slipped))
    assert is_at(case, STATES)
    assert "Reno" in note_with(case, "longitude has the wrong sign")
    assert "Denver" in note_with(case, "latitude has the wrong sign")
    assert "Miami" in note_with(case, "are swapped")


@pytest.mark.parametrize("lost", [2, 3, 4, 6])
@pytest.mark.parametrize("others", [{}, {"settings": SETTINGS}], ids=["list", "full case"])
def test_every_lost_sign_is_named_where_no_town_proves_it(lost, others):
    towns = [(n, a, -o if row < lost else o, d) for row, (n, a, o, d) in enumerate(unnamed(STATES))]
    case = read(places=listed("name,lat,lon,demand", towns=towns), **others)
    named = note_with(case, "wrong sign").removesuffix(".").rpartition(": ")[2]
    assert named.split(", ") == [name for name, *_ in towns[:lost]]


def test_rows_far_from_their_towns_or_at_sea_are_kept_and_named():
    towns = [*changed(POLAND, Lublin=(53.1333, 23.1643)), ("Platform 7", 55.5, 18.2, 1)]
    case = read(list=listed("Town,lat,lon,Demand", towns=towns))
    assert is_at(case, towns)
    assert "Lublin" in note_with(case, "from any known town") and "Platform 7" in note_with(case, "out at sea")


def test_a_sound_list_has_no_doubts_though_a_customer_is_called_like_a_town():
    towns = [("Lincoln", *POLAND[0][1:]), *unnamed(POLAND[1:])]
    assert len(read(list=listed("Customer,lat,lon,Demand", towns=towns)).notes) == 1


@settings(max_examples=20)
@given(
    st.sampled_from([POLAND, STATES]),
    st.sampled_from(["", "geo_", "Ship to ", "cust"]),
    st.sampled_from([("lat", "lng"), ("Latitude", "Longitude"), ("Latitud", "Longitud"), ("широта", "долгота")]),
    st.sampled_from([1, 1e6]),
    st.booleans(),
    st.permutations(range(4)),
)
def test_positions_read_back_the_same_however_they_are_headed_scaled_and_ordered(
    towns, prefix, axes, scale, swap, order
):
    step = -1 if swap else 1
    rows = [["Town", *(prefix + axis for axis in axes), "Demand"]]
    rows += [[name, *(f"{scale * angle:.10g}" for angle in (lat, lon)[::step]), n] for name, lat, lon, n in towns]
    assert is_at(read(list="\n".join(",".join(str(row[at]) for at in order) for row in rows)), towns)


@settings(max_examples=20)
@given(st.lists(st.sampled_from([(1, -1), (-1, 1), "swap", "zero", "north", None, None]), min_size=4, max_size=4))
def test_no_row_is_in_the_wrong_place_without_being_named(slips):
    def slipped(lat, lon, slip):
        if isinstance(slip, tuple):
            return lat * slip[0], lon * slip[1]
        return {"swap": (lon, lat), "zero": (0, 0), "north": (lat + 2, lon), None: (lat, lon)}[slip]

    towns = [(n, *slipped(a, o, slip), d) for (n, a, o, d), slip in zip(STATES, slips + [None] * 4, strict=True)]
    case = read(list=listed("City,lat,lon,Demand", towns=towns))
    assert all(note_with(case, name) for (name, *_), slip in zip(towns, slips, strict=False) if slip)

"""GeoJSON, East Asian code pages, ragged rows, long cells and hidden rows."""

import io
import json
import math
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facloc import Case, InputError, load_case
from facloc.analysis.comparison import Named
from facloc.case.read import case_from_files
from facloc.case.reading.files import read_sheets
from facloc.export.geojson import geojson
from facloc.figures.slides.briefing import Briefing
from tests.case.test_positions import POLAND, SETTINGS, is_at, listed, note_with, read
from tests.samples import DATA, study_of

CLEAN = listed("name,lat,lon,demand")


def point(lat, lon):
    return {"type": "Point", "coordinates": [lon, lat]}


def layer(geometry=point, crs=None):
    features = [
        {"type": "Feature", "properties": {"name": name, "demand": demand}, "geometry": geometry(lat, lon)}
        for name, lat, lon, demand in POLAND
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return {"type": "FeatureCollection", "features": features} | named


def read_layer(document, name="shops.geojson"):
    return case_from_files([(name, json.dumps(document).encode())])


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_geojson_points_are_a_list_in_a_file_a_zip_or_a_folder(tmp_path):
    text = json.dumps(layer())
    (tmp_path / "shops.json").write_text(text)
    one_a_line = "\n".join(map(json.dumps, layer()["features"]))
    for files in ([("a.zip", zipped(**{"gis/shops.geojson": text}))], [("shops.geojsonl", one_a_line.encode())]):
        assert case_from_files(files) == load_case(tmp_path) == read(list=CLEAN)


def test_an_area_stands_at_a_point_inside_it_and_a_feature_without_geometry_at_its_town():
    def square(lat, lon):
        ring = [[lon + east, lat + north] for east, north in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
        return {"type": "Polygon", "coordinates": [ring]}

    document = layer(square)
    document["features"][0]["geometry"] = None
    case = read_layer(document)
    assert is_at(case, POLAND, within=0.05) and "5 of 6" in note_with(case, "a point inside")


def test_a_feature_without_a_name_is_numbered():
    document = layer()
    del document["features"][1]["properties"]["name"]
    assert read_layer(document)["places"]["name"][1] == "Feature 2"


def test_web_mercator_becomes_degrees_and_another_projection_a_plane_in_metres():
    def mercator(lat, lon):
        return point(6_378_137 * math.asinh(math.tan(math.radians(lat))), 6_378_137 * math.radians(lon))

    assert is_at(read_layer(layer(mercator, "urn:ogc:def:crs:EPSG::3857")), POLAND)
    case = read_layer(layer(lambda lat, lon: point(lat * 1e4, lon * 1e4), "urn:ogc:def:crs:EPSG::2180"))
    assert case["places"]["x"][0] == pytest.approx(210.118) and "metres" in note_with(case, "EPSG::2180")


def test_our_own_export_gives_its_places_and_is_left_alone_beside_a_case():
    case = read(list=CLEAN)
    exported = ("plan.geojson", geojson(Briefing(Named("Plan", study_of(case, max_sites=2)))))
    again = case_from_files([exported])["places"].set_index("name").loc[case["places"]["name"]].reset_index()
    assert again.equals(case["places"])
    assert case_from_files([("list.csv", CLEAN.encode()), exported]) == case


def test_outlines_and_other_json_beside_a_list_change_nothing():
    border = layer(lambda lat, lon: {"type": "LineString", "coordinates": [[lon, lat], [0, 0]]})
    others = [("border.geojson", json.dumps(border).encode()), ("result.json", b'{"cost": 1}'), ("a.json", b"[1]")]
    case = case_from_files([("list.csv", CLEAN.encode()), *others])
    assert case == read(list=CLEAN) and note_with(case, "border.geojson was not used")


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["", "Point", "Polygon", "7"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["type", "coordinates", "name", "properties"]), inner, max_size=3)
    ),
    max_leaves=6,
)


@settings(max_examples=40)
@given(st.sampled_from(["crs", "features", "geometry", "properties", "coordinates", "type", "demand"]), JSON)
def test_any_geojson_gives_a_case_or_our_own_error(member, value):
    document = layer()
    feature = document["features"][0]
    owners = (feature["geometry"], feature["properties"], feature)
    next((owner for owner in owners if member in owner), document)[member] = value
    try:
        assert isinstance(read_layer(document), Case)
    except InputError as error:
        assert error.faults


NAMES = {
    "cp932": ["札幌市", "横浜市", "名古屋市", "さいたま市", "髙島屋 新宿店", "那覇", "ﾔﾏﾀﾞｼｮｳｼﾞ", "①東京"],
    "euc_jp": ["札幌市", "横浜市", "名古屋市", "さいたま市", "京都市"],
    "gbk": ["北京", "上海", "苏州市", "乌鲁木齐市", "深圳", "哈尔滨", "亳州市", "广州"],
    "cp950": ["臺北市", "高雄市", "新竹縣", "桃園", "花蓮", "彰化縣", "基隆"],
    "cp949": ["서울", "부산광역시", "대구", "수원시", "청주", "제주", "춘천시"],
}


@settings(max_examples=60)
@given(st.data(), st.sampled_from(list(NAMES)), st.integers(0, 40))
def test_east_asian_names_survive_among_any_number_of_latin_ones(data, page, latin):
    names = data.draw(st.lists(st.sampled_from(NAMES[page]), min_size=2, unique=True))
    names += [f"Depot {number}" for number in range(latin)]
    [sheet] = read_sheets([("a.csv", "".join(f"{name},1\n" for name in names).encode(page))], [])
    assert [cells[0] for cells in sheet.grid if cells] == names


ROWS = [
    "Customer,Town,lat,lon,Demand",
    "Ajax,Warsaw,52.23,21.01,30",
    "Bolt,Lublin,51.25,22.57,8",
    "Cato,Radom,51.4,21.15,2",
]


@pytest.mark.parametrize(
    ("row", "name", "demand"),
    [
        ("Dorn, Ltd,Opole,50.67,17.93,5", "Dorn, Ltd", 5),
        ("Dorn, Sons, Ltd,Opole,50.67,17.93,5", "Dorn, Sons, Ltd", 5),
        ("Dorn,Opole, Poland,50.67,17.93,5", "Dorn", 5),
        ("Dorn,Opole,50.67,17.93,1,250", "Dorn", 1250),
        ("Dorn,Opole,50.67,17.93,5,call first", "Dorn", 5),
        ("Dorn,Opole,,50.67,17.93,5", "Dorn", 5),
        ("Dorn,50.67,17.93,5", "Dorn", 5),
    ],
)
def test_a_ragged_row_of_a_list_is_mended_and_named(row, name, demand):
    case = read({"places.name": "Customer"}, list="\n".join([*ROWS, row]))
    assert case["places"].iloc[-1, :4].tolist() == [name, 50.67, 17.93, demand] and note_with(case, "row 5")


def test_a_ragged_row_that_is_not_plain_or_is_in_a_full_case_is_refused_by_its_number():
    with pytest.raises(InputError, match="row 5"):
        read(list="\n".join([*ROWS, "Dorn,Opole,50.67,17.93,5,7"]))
    with pytest.raises(InputError, match=r"row 8.*beyond the last heading"):
        read(places=f"{CLEAN}\nDorn, Ltd,50.67,17.93,5", settings=SETTINGS)


def test_a_very_long_cell_does_harm_only_where_it_is_used():
    outline = '"POLYGON ((' + "21.01 52.23, " * 20_000 + '))"'
    case = read(list=listed("name,lat,lon,demand,outline", lambda *town: ",".join(map(str, [*town, outline]))))
    assert case == read(list=CLEAN)
    with pytest.raises(InputError, match="too long"):
        read(list=f"{CLEAN}\n{outline},50,20,1")


def test_rows_between_two_stray_quotation_marks_are_not_taken_for_a_long_cell():
    rows = "".join(f"P{number},50,20,1,\n" for number in range(300))
    with pytest.raises(InputError, match="row 2: a quotation mark"):
        read(list=f'name,lat,lon,demand,note\nA,50,20,1,"big\n{rows}B,50,20,1,12"\n')


def test_hidden_rows_count_and_a_note_says_which():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (("name", "lat", "lon", "demand"), *POLAND):
        book.active.append(row)
    for number in (3, 5, 20):
        book.active.row_dimensions[number].hidden = True
    book.save(file)
    case = case_from_files([("book.xlsx", file.getvalue())])
    assert case == read(list=CLEAN) and "(3, 5)" in note_with(case, "hidden")


@pytest.mark.parametrize("name", ["hidden.xls", "hidden.ods"])
def test_hidden_rows_are_found_in_other_workbooks(name):
    assert "(3, 5)" in note_with(load_case(DATA / "workbooks" / name), "filtered out")

"""A file as people save it gives the same case as a clean one."""

import io
import re
import zipfile
from datetime import date

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facloc import Case, InputError, load_case
from facloc.case.plain import to_plain
from facloc.case.read import case_from_files, case_from_grids
from facloc.case.reading.files import files_at
from facloc.export.case_workbook import TEMPLATES, case_workbook, template
from tests.cli.test_solve import facloc
from tests.samples import DATA, LINE, SPAIN_OPTIMUM, line_case, study_of

CLEAN = line_case()


def read(**tables):
    return case_from_files(
        [(f"{name}.csv", text if isinstance(text, bytes) else text.encode()) for name, text in (LINE | tables).items()]
    )


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(change):
    book, saved = openpyxl.load_workbook(io.BytesIO(case_workbook(CLEAN))), io.BytesIO()
    change(book)
    book.save(saved)
    return [("case.xlsx", saved.getvalue())]


@pytest.mark.parametrize(
    "path", [p for p in sorted((DATA / "messy").iterdir()) if not p.name.startswith("bad_")], ids=lambda p: p.name
)
def test_each_messy_example_gives_the_clean_answer(path):
    assert study_of(load_case(path)).cost == pytest.approx(SPAIN_OPTIMUM, abs=0.01)


@pytest.mark.parametrize(
    ("name", "code", "named"),
    [
        ("bad_repeated_place", 2, ["Valencia", "rows 4 and 14"]),
        ("bad_demand_is_text", 2, ["row 5, column demand: “n/d”", "row 9, column demand: “-4”"]),
        ("bad_unknown_place", 2, ["“Zaragosa”", "Did you mean Zaragoza?"]),
        ("bad_swapped_coordinates", 2, ["look swapped"]),
        ("bad_island", 3, ["Palma cannot be supplied"]),
        ("bad_too_little_capacity", 3, ["100.48", "72"]),
        ("title_total_and_footnote", 0, ["row 1 (“Demand by city”)", "row 17 (“Total”)", "row 19 (“Source"]),
    ],
)
def test_each_example_with_something_to_say_says_it(name, code, named):
    run = facloc("solve", DATA / "messy" / name)
    assert run.exit_code == code and all(part in run.stderr for part in named)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((name, ["Málaga", "Łódź", "東京"]) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *((name, ["Málaga", "Córdoba", "Logroño"]) for name in ("cp1252", "mac_roman", "cp850")),
        ("cp1252", ["São Paulo", "Goiânia", "Maceió"]),
        ("cp1252", ["Köln", "Düsseldorf", "Gießen"]),
        ("cp1250", ["Łódź", "Gdańsk", "Wrocław"]),
        ("cp1250", ["Plzeň", "Třebíč", "Děčín"]),
        ("cp1254", ["İzmir", "Muğla", "Eskişehir"]),
        ("cp1251", ["Омск", "Тула", "Уфа"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα"]),
        ("gbk", ["北京", "上海", "重庆"]),
        ("cp932", ["東京", "大阪", "さいたま"]),
        ("cp949", ["서울", "부산", "대구"]),
        ("cp1251", ["Москва", "Новосибирск", "Екатеринбург"]),
    ],
)
def test_accents_survive_any_encoding(encoding, names):
    text = "name,lat,lon,demand\n" + "".join(f"{name},40,{n},1\n" for n, name in enumerate(names))
    assert read(places=text.encode(encoding), links="")["places"]["name"].tolist() == names


@pytest.mark.parametrize(
    "tables",
    [
        {"places": LINE["places"].replace(",", "\t").replace("\n", "\r")},
        {"places": "sep=|\r\n" + LINE["places"].replace(",", "|")},
        {"places": "Demanda (t/día);LONGITUD;Ciudad;Latitud [°]\n6;0;A;40\n3,0;0,1;B;40\n1;0,3;C;40"},
        {
            "places": (
                ",Sales, 2024\n\n,City,Lat,,Lng,Demand t/day,Owner\n,,°,,°,t\n,A,40N,,0,6,Ana\n,B,40 0 "
                "0,,0°6'E,3,\n,C,N40°,,0:18,1,\n,TOTAL,120,,0.4,10,\n\nPrepared by sales, in May"
            )
        },
        {"places": "name,lat,lon,demand\n# north\nA,40,0,6\nname,lat,lon,demand\nB,40,0.1,3\nC\u00a0,40,0.3,1\u200b"},
        {
            "plant_types": (
                "Tamaño;Capacidad;Máximo por sitio;Build cost (€);Coste de run;Total cost\nsmall;4;2;20 "
                "€;€40,00;60\nlarge;10;1;30;70;100\nTotal;14;3;50;110;160"
            )
        },
        {
            "plant_types": (
                "name,capacity,max_per_site,cost_build (thousands),cost_run (per month)\n"
                "small,4,2,0.02,3.333333333333333\nlarge,10,1,0.03,5.833333333333333"
            )
        },
        {"links": "Origen,Destino,Distancia (km),Modo\n a ,B,10 km,Carretera\nb,C,2e1,"},
        {"settings": "Días por año;1\nCaptura;100 %"},
        {"settings": "days_per_year,capture (%)\n1,100"},
    ],
)
def test_the_same_case_however_it_is_laid_out(tables):
    assert read(**tables) == CLEAN


@pytest.mark.parametrize(
    ("first", "second", "values"),
    [
        ("1.234,5", "1.234", [1234.5, 1234]),
        ("1,234.5", "1,234", [1234.5, 1234]),
        ("0,5", "1,234", [0.5, 1.234]),
        ("1 234", "$1'234.5", [1234, 1234.5]),
        ("12,34,567", "1,234", [1234567, 1234]),
    ],
)
def test_one_clear_number_decides_the_doubtful_ones(first, second, values):
    case = read(plant_types=f"name;capacity;max_per_site;cost_all\ns;4;2;{first}\nl;10;1;{second}")
    assert case["plant_types"]["cost_all"].tolist() == values


def test_a_stray_windows_letter_does_not_garble_a_utf8_file():
    content = "name,lat,lon,demand\nMálaga,40,0,1\nCórdoba,40,1,1\nLeón,40,2,1\n".encode() + b"C\xe1diz,40,3,1"
    assert read(places=content, links="")["places"]["name"].tolist() == ["Málaga", "Córdoba", "León", "Cádiz"]


def test_units_in_headings_are_converted_and_said():
    case = read(
        places="name,lat,lon (W),demand (t/year)\nA,40,3,730\nB,40,4,365", links="from,to,miles\nA,B,100", settings=""
    )
    assert case["places"][["lon", "demand"]].to_numpy().tolist() == [[-3, 2], [-4, 1]]
    assert case["links"]["km"][0] == 160.9344 and sum("multiplied by" in note for note in case.notes) == 3


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"links": 'from,to,km\nA,B,"1,234"\nB,C,20'}, "links, row 2, column km: “1,234” is ambiguous"),
        ({"links": "from;to;km\nA;B;1.234\nB;C;20"}, "is ambiguous"),
        ({"links": "from,to,km\nA,B,10,5\nB,C,20"}, "beyond the last heading"),
        ({"links": "from,to,km\nA,B,1.2M\nB,C,nan"}, "“1.2M” is not a number"),
        ({"links": 'from,to,km,note\nA,B,10,"open\nB,C,20,'}, "quotation mark is never closed"),
        ({"places": LINE["places"] + "\nD,,1,1"}, "row 5, column lat: the cell is empty"),
        ({"places": LINE["places"] + "\n a,40,0,1"}, "rows 2 and 5"),
        ({"places": LINE["places"].replace("40,0,6", "40°75'N,0,6")}, "minutes and seconds"),
        ({"places": "name,lat,lon,demand 2023,demand 2024\nA,40,0,1,2"}, "could be the column demand"),
        (
            {
                "places": LINE["places"].replace("demand", "demand (kg)"),
                "plant_types": LINE["plant_types"].replace("capacity", "capacity (t)"),
            },
            "use one unit",
        ),
        ({"places": ""}, "places table is missing"),
        ({"settings": "key,value\ncapture,10"}, "write 10%"),
        ({"Places": LINE["places"]}, "remove or rename one"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused_with_its_cause(tables, named):
    with pytest.raises(InputError, match=named):
        read(**tables)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("37.383,-5.973", "37.383,-59.73", "Sevilla is far from all"),
        ("28.102,-15.416", "28.102,15.416", "Las Palmas"),
        ("37.383,-5.973", "-5.973,37.383", "may be swapped"),
    ],
)
def test_legal_but_suspicious_coordinates_get_a_warning(old, new, warning):
    assert any(
        warning in note
        for note in read(places=(DATA / "spain" / "places.csv").read_text().replace(old, new), links="").notes
    )


def test_a_missing_sign_and_a_short_link_get_warnings():
    files = [
        (name, content.replace(b"-89.623", b"89.623").replace(b"La Paz,250", b"La Paz,25"))
        for name, content in files_at(DATA.parents[1] / "data" / "mexico")
    ]
    first, *others = case_from_files(files).notes
    assert "Mérida" in first and "longitude may have the wrong sign" in first
    assert any("Los Mochis to La Paz is 25 km, shorter than the straight line" in note for note in others)


def test_zips_as_windows_and_macos_make_them():
    files = [(f"My case\\{name.upper()} (1).CSV", text) for name, text in LINE.items()]
    litter = [
        ("__MACOSX/My case/._places.csv", b"\0\5\x16"),
        ("My case/.DS_Store", b"\0"),
        ("My case/~$case.xlsx", b"\0"),
    ]
    assert case_from_files([("a.zip", zipped(files + litter))]) == CLEAN
    assert case_from_files([("a.zip", zipped([("folder/book.xlsx", case_workbook(CLEAN))]))]) == CLEAN


def test_a_workbook_with_renamed_sheets_a_moved_table_and_numbers_as_text():
    def change(book):
        book["places"]["D2"] = " 6 "
        book["places"].move_range("A1:G4", rows=3, cols=2)
        book["places"].title, book["plant_types"].title = "Hoja1", "TIPOS DE PLANTA"

    assert case_from_files(workbook(change)) == CLEAN


@pytest.mark.parametrize("name", ["formulas.xlsx", "formulas.xls", "formulas.ods"])
def test_workbooks_with_calculated_formulas(name):
    assert load_case(DATA / "workbooks" / name) == CLEAN


@pytest.mark.parametrize("name", ["errors.xls", "errors.ods"])
def test_error_cells_never_take_the_default(name):
    with pytest.raises(InputError) as raised:
        load_case(DATA / "workbooks" / name)
    named = [
        re.search(r"row (\d), column cost_factor: .*?(#[A-Z/0]+)", fault).groups() for fault in raised.value.faults
    ]
    assert named == [("2", "#DIV/0"), ("4", "#N/A")]


@pytest.mark.parametrize(
    ("value", "named"), [("=1+1", "never calculated"), ("#DIV/0!", "#DIV/0!"), (date(2024, 1, 5), "2024-01-05")]
)
def test_a_cell_with_no_number_never_takes_the_default(value, named):
    with pytest.raises(InputError, match=f"places, row 2, column cost_factor: .*{named}"):
        case_from_files(workbook(lambda book: book["places"].cell(2, 7, value)))


@pytest.mark.parametrize(
    ("files", "named"),
    [
        (lambda: [("places.csv", b"x" * 51_000_000)], "the limit is 50 MB"),
        (lambda: [("a.zip", zipped([("places.csv", b"\n" * 201_000_000)]))], "the limit is 200 MB"),
        (lambda: [("places.csv", b"a,b\n" * 500_001)], "the limit is 500,000 rows"),
        (
            lambda: [("places.csv", b"name,lat,lon,demand\n" + b"".join(b"a%d,1,1,1\n" % n for n in range(50_001)))],
            "the limit is 50,000",
        ),
        (lambda: workbook(lambda book: book["places"].cell(1_000_000, 16_000, "x")), "too many cells"),
    ],
)
def test_limits_are_stated(files, named):
    with pytest.raises(InputError, match=named):
        case_from_files(files())


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml.replace('t="e"><v>', 't="e"><f>NA(\n)</f><v>'),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace(" xmlns=", " xmlns:x="),
        lambda xml: re.sub(r'<c r="(G\d)"([^>]*)>', r"<c\2 r='\1'>", xml),
    ],
)
def test_an_error_cell_is_found_however_the_sheet_s_xml_is_written(change):
    [(_, content)] = workbook(lambda book: book["places"].cell(2, 7, "#N/A"))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    changed = change(parts[sheet].decode()).encode()
    assert changed != parts[sheet]
    with pytest.raises(InputError, match=r"places, row 2, column cost_factor: .*#N/A"):
        case_from_files([("case.xlsx", zipped((parts | {sheet: changed}).items()))])


def test_two_thousand_places_are_within_the_limits():
    rows = "".join(f"P{n},{40 + n % 50 / 10},{n // 50 / 10},1\n" for n in range(2000))
    assert len(read(places=f"name,lat,lon,demand\n{rows}", links="")["places"]) == 2000


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_a_case_with_nothing_to_remark_on(name):
    case = case_from_files([("template.xlsx", template(name))])
    assert not case.notes and study_of(case, max_sites=5).result.status == "optimal"


NAMES = st.sampled_from(
    ["=1+1", "NA", "007", "Total", "name", "# 1", "<r>x</r>", "_x0041_", "TRUE", "1,234"]
) | st.text(min_size=1, max_size=12)
AMOUNTS = st.floats(0.001, 1e9)


@st.composite
def cases(draw):
    names = draw(st.lists(NAMES, min_size=1, max_size=5, unique=True))
    place = st.sampled_from(names)
    grids = {
        "places": [
            ["name", "lat", "lon", "demand", "metro"],
            *(
                [name, draw(st.floats(-90, 90)), draw(st.floats(-180, 180)), draw(AMOUNTS), draw(st.booleans())]
                for name in names
            ),
        ],
        "plant_types": [
            ["name", "capacity", "max_per_site", "cost_año_2", "cost_per_day"],
            [draw(NAMES), draw(AMOUNTS), draw(st.integers(0, 9)), draw(AMOUNTS), draw(AMOUNTS)],
        ],
        "links": [
            ["from", "to", "km", "mode"],
            *draw(
                st.lists(
                    st.tuples(place, place, st.floats(0, 1e4), st.sampled_from(["road", "sea"])).map(list), max_size=4
                )
            ),
        ],
        "routes": [
            ["from", "to", "km", "capacity"],
            [draw(place), draw(place), draw(st.just("") | st.floats(0, 9)), draw(st.just("") | AMOUNTS)],
        ],
        "mills": [["name", "place"], [draw(NAMES), draw(place)]],
        "settings": [["key", "value"], ["name", draw(NAMES)], ["unit", draw(NAMES)], ["freight", draw(AMOUNTS)]],
    }
    try:
        return case_from_grids(grids)
    except InputError:  # a blank name, or two that differ only in case
        return CLEAN


@settings(max_examples=8)
@given(cases())
def test_any_valid_case_written_and_read_back_is_the_same_case(case):
    assert case_from_grids(to_plain(case)) == case
    assert to_plain(case_from_files([("case.xlsx", case_workbook(case))])) == to_plain(case)


SOUND = {
    "places.csv": LINE["places"].encode(),
    "settings.csv": LINE["settings"].encode(),
    "a.zip": zipped([("links.csv", LINE["links"])]),
    "a.xlsx": case_workbook(CLEAN),
}


@settings(max_examples=60)
@given(
    st.sampled_from(list(SOUND)),
    st.floats(0, 1),
    st.integers(0, 60),
    st.binary(max_size=20) | st.text('0123456789,;.\n"°e-%', max_size=12).map(str.encode),
)
def test_any_bytes_give_a_case_or_our_own_error(name, where, lost, junk):
    cut = int(where * len(SOUND[name]))
    others = (
        {"places.csv": SOUND["places.csv"], "plant_types.csv": LINE["plant_types"].encode()} if name != "a.xlsx" else {}
    )
    try:
        assert isinstance(
            case_from_files(list((others | {name: SOUND[name][:cut] + junk + SOUND[name][cut + lost :]}).items())), Case
        )
    except InputError as error:
        assert error.faults

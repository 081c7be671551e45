"""Lists as people keep them, before they have heard of our format."""

import csv
import io
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facloc import Case, InputError, Scenario, load_case, solve
from facloc.case.read import case_from_files
from tests.cli.test_solve import facloc
from tests.samples import DATA

REAL = DATA / "real"
TOWNS = [
    ("Madrid", 40.416, -3.703, 30),
    ("Bilbao", 43.263, -2.925, 12),
    ("Murcia", 37.987, -1.13, 6),
    ("Lleida", 41.617, 0.622, 3),
]


def read(corrections=None, **sheets):
    return case_from_files([(f"{name}.csv", text.encode()) for name, text in sheets.items()], corrections)


def listed(headings, row):
    return "\n".join([headings] * bool(headings) + [row(*town) for town in TOWNS])


def places(case):
    """With demand by the day."""
    table = case["places"].assign(demand=case["places"]["demand"] * case.settings.periods_per_year / 365)
    return [(name, *(round(value, 3) for value in rest)) for name, *rest in table.iloc[:, :4].to_numpy()]


def said(case):
    return " ".join(case.notes)


CLEAN = listed("City,Latitude,Longitude,Demand", "{},{},{},{}".format)


@pytest.mark.parametrize(
    "line", list(csv.DictReader((REAL / "expected.csv").read_text("utf-8").splitlines())), ids=lambda line: line["case"]
)
def test_each_kind_of_list_gives_its_cost_or_its_message(line):
    try:
        case = load_case(REAL / line["case"])
    except InputError as error:
        assert not line["cost"] and line["message_names"] in str(error)
        return
    result = solve(case, Scenario(max_sites=3 if line["flags"] else None))
    assert result.cost == pytest.approx(float(line["cost"]), rel=float(line["within"])) and line[
        "message_names"
    ] in said(case)


def _parts(angle, sides):
    seconds = round(abs(angle) * 3600, 1)
    return f"{int(seconds // 3600)},{int(seconds % 3600 // 60)},{seconds % 60:.1f},{sides[angle < 0]}"


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Stadt;Breitengrad;Längengrad;Jahresbedarf", lambda n, a, o, d: f"{n};{a};{o};{365 * d}".replace(".", ",")),
        ("Ville,Latitude,Longitude,Demande annuelle 2024 (t)", lambda n, a, o, d: f"{n},{a},{o},{365 * d}"),
        ("Cidade,Lat,Long,Demanda mensal", lambda n, a, o, d: f"{n},{a},{o},{365 * d / 12}"),
        ("Town,lat,lng,Demand tpa", lambda n, a, o, d: f"{n},{a},{o},{365 * d}"),
        ("Town,lat,lng,Volume p.a.", lambda n, a, o, d: f"{n},{a},{o},{365 * d}"),
        ("Town,lat,lng,AnnualDemand", lambda n, a, o, d: f"{n},{a},{o},{365 * d}"),
        ("Town,lat,lng,Pallets/wk", lambda n, a, o, d: f"{n},{a},{o},{7 * d}"),
        ("Town,lat,lng,demand ('000 per quarter)", lambda n, a, o, d: f"{n},{a},{o},{365 * d / 4000}"),
        ("Town,lat,lng,pop2020", "{},{},{},{}".format),
        ("Commune,Habitants,Latitude,Longitude", lambda n, a, o, d: f"{n},{d},{a},{o}"),
        ("", lambda n, a, o, d: f"{TOWNS.index((n, a, o, d)) + 1},{n},{o},{a},{d}"),
        ("Kaupunki,Leveys,Pituus,Demand", "{},{},{},{}".format),
        ("Customer,X,Y,Demand", lambda n, a, o, d: f"{n},{o},{a},{d}"),
        ("name,lat,lon,demand", lambda n, a, o, d: f"{n},{math.radians(a):.9f},{math.radians(o):.9f},{d}"),
        (
            "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,City,Qty",
            lambda n, a, o, d: f"{_parts(a, 'NS')},{_parts(o, 'EW')},{n},{d}",
        ),
        ("name,lat,N/S,lon,E/W,demand", lambda n, a, o, d: f"{n},{a},N,{abs(o)},{'EW'[o < 0]},{d}"),
        ("name,GPS,demand", lambda n, a, o, d: f'{n},"({a}, {o})",{d}'),
        ("name,coordinates,demand", lambda n, a, o, d: f'{n},"[{o},{a}]",{d}'),
        ("name,Lat/Long,demand", lambda n, a, o, d: f"{n},{a}N {abs(o)}{'EW'[o < 0]},{d}"),
        ("Location,name,demand", lambda n, a, o, d: f"SRID=4326;Point({o} {a}),{n},{d}"),
        (
            "Order,Date,Customer,Lat,Lon,Qty",
            lambda n, a, o, d: f"7,2024-01-05,{n},{a},{o},1\n8,2024-01-09,{n},{a},{o},{d - 1}",
        ),
    ],
)
def test_the_same_list_however_it_is_written(headings, row):
    assert places(read(list=listed(headings, row))) == TOWNS


def test_a_workbook_with_sheets_of_any_name_and_a_wide_table_turned_round():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Kunde", "Bedarf"], ["A", 2], ["B", 3], [7, 1]):
        book.active.append(row)
    for row in (["Road miles"], [], [None, "North", "South"], ["A", 1, 2], ["B", 3, "-"], [7, 5, 6]):
        (book["Tabelle2"] if len(book.sheetnames) > 1 else book.create_sheet("Tabelle2")).append(row)
    book.create_sheet("Costs").append(["To do", 1])
    book.save(file)
    case = case_from_files([("book.xlsx", file.getvalue())])
    assert case["sites"]["name"].tolist() == ["North", "South"] and "sheet Costs was not used" in said(case)
    assert (
        sorted(case["lanes"]["km"] / 1.609344) == pytest.approx([1, 2, 3, 5, 6])
        and case.settings.distance_unit == "miles"
    )


def test_a_textbook_s_table_has_costs_capacities_and_demand_in_one():
    case = read(tableau="Cost,X1,X2,Capacity,Fixed cost\nP,1,5,9,10\nQ,4,2,9,20\nDemand,4,6,,", settings="period,year")
    assert solve(case).cost == 10 + 20 + 4 + 12


def test_half_of_a_square_table_of_distances_is_enough():
    case = read(towns="town,demand\nA,1\nB,2\nC,3", distances=",A,B,C\nA,,,\nB,5,,\nC,7,4,", settings="period,year")
    assert solve(case, Scenario(max_sites=1)).cost == 7 + 2 * 4


def test_other_tables_are_read_in_the_same_ways():
    case = read(
        kunden=CLEAN,
        lager='Lager,Position,Kapazität (t/Jahr),Fixkosten pro Monat,Handling cost (€/t)\nNord,"42.3, -3.7",36500,10,2',
        factories=",Town,Supply\nWorks,Getafe,500",
    )
    assert case["sites"].loc[0, ["name", "lat", "capacity", "fixed_cost", "unit_cost"]].tolist() == [
        "Nord",
        42.3,
        100,
        120,
        2,
    ]
    assert case["sources"].loc[0, "lat"] == pytest.approx(40.3, abs=0.02)


def test_a_column_may_say_which_rows_are_warehouses():
    case = read(nodes="Name,Type,Lat,Lon,Demand,Capacity\nA,Customer,40,0,5,\nW,Warehouse,41,0,,9\nB,customer,42,0,3,")
    assert (case["places"]["name"].tolist(), case["sites"][["name", "capacity"]].to_numpy().tolist()) == (
        ["A", "B"],
        [["W", 9]],
    )
    assert "counts as zero" not in said(case)


def test_orders_in_a_sheet_of_any_name_are_summed_by_id_and_one_for_nobody_is_refused():
    customers = "Kundennummer,Ort,Lat,Lon\n10,Neustadt,49,8\n11,Neustadt,54,10\n12,Bonn,50,7"
    case = read(Tabelle1=customers, Tabelle2="Beleg,Kundennummer,Menge\na,10,5\nb,11,2\nc,10,-1\nd,11,1\ne,10,1")
    assert places(case) == [("Neustadt (10)", 49, 8, 5), ("Neustadt (11)", 54, 10, 3), ("Bonn", 50, 7, 0)]
    with pytest.raises(InputError, match="orders, row 4, column customer: “13”"):
        read(customers=customers, orders="Kundennummer,Menge\n10,5\n11,1\n13,2")


@pytest.mark.parametrize(
    ("sheets", "named"),
    [
        ({"list": CLEAN.replace("Demand", "Demand per hour")}, "per hour or shift"),
        ({"list": "name,lat (a),lat (b),lon\nA,40,41,0"}, "could be the column lat"),
        ({"list": CLEAN, "links": "from,to,Distance (minutes)\nMadrid,Bilbao,5"}, "a time, and not a distance"),
        ({"list": CLEAN, "lanes": "from,to,Cost per km\nMadrid,Bilbao,5"}, "for each unit of distance"),
        ({"list": CLEAN, "lanes": "from,to,Cost per truck\nMadrid,Bilbao,5"}, "a whole load"),
        (
            {"list": CLEAN.replace("Demand", "Demand (kg)"), "sites": "name,Capacity (pallets)\nMadrid,5"},
            "use one unit",
        ),
        ({"list": CLEAN, "sites": "name,Fixed cost (€),Unit cost (USD)\nMadrid,5,1"}, "use one unit"),
        ({"list": "Customer,Demand\nC100,1\nC101,2\nC102,3"}, "are not towns"),
    ],
)
def test_what_could_be_meant_two_ways_or_cannot_be_converted_is_refused(sheets, named):
    with pytest.raises(InputError, match=named):
        read(**sheets)


def test_a_flag_and_a_row_of_the_settings_make_the_same_corrections(tmp_path):
    (tmp_path / "list.csv").write_text(listed("City,Lat,Lon,Sales,Wert", lambda n, a, o, d: f"{n},{a},{o},1,{365 * d}"))
    run = facloc(
        "solve", tmp_path, "--max-sites", "1", "--read", "places.demand=Wert", "--read", "places.demand.unit=per year"
    )
    assert "demand from “Wert” (per year)" in run.stderr and "not used: “Sales”" in run.stderr
    (tmp_path / "settings.csv").write_text("places.demand,column 5\nplaces.demand.unit,per year")
    assert places(load_case(tmp_path)) == TOWNS
    assert "corrects nothing" in facloc("solve", tmp_path, "--read", "sheet:other=sites").stderr


def test_a_case_with_plant_types_keeps_its_cost_and_is_told_what_is_left_out():
    tables = {"places": CLEAN, "plant_types": "name,capacity,max_per_site,cost_rent\nshed,99,1,1000000"}
    more = read(
        **tables
        | {
            "places": listed("City,Lat,Lon,Demand,Capacity", "{},{},{},{},5".format),
            "warehouses": "Warehouse,Lat,Lon\nW,40,0",
        }
    )
    assert (
        more == read(**tables) and "not used: “Capacity”" in said(more) and "warehouses.csv was not used" in said(more)
    )


def test_a_long_list_of_order_lines_is_summed():
    rows = "".join(f"C{n % 600},{40 + n % 600 / 100},1.5,2\n" for n in range(60_000))
    assert set(read(orders=f"customer,lat,lon,qty\n{rows}")["places"]["demand"]) == {200}


@settings(max_examples=25)
@given(
    st.sampled_from(["name", "City", "Ville", "Kunde", "Nome"]),
    st.sampled_from([("Demand", 1), ("Bedarf/Jahr", 365), ("Quantité (t/an)", 365), ("Volume per month", 365 / 12)]),
    st.sampled_from([",", ";", "\t", "|"]),
    st.sampled_from([lambda a, o: [a, o], lambda a, o: [f"POINT ({o} {a})"], lambda a, o: [f"{a}, {o}"]]),
    st.permutations(range(3)),
)
def test_a_list_written_in_any_accepted_way_reads_back_the_same(name, demand, separator, position, order):
    top = [[name], ["Latitude", "Longitude"] if len(position(0, 0)) == 2 else ["Position"], [demand[0]]]
    rows = [top, *([[n], position(a, o), [f"{d * demand[1]:.6f}"]] for n, a, o, d in TOWNS)]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(
        [cell for part in order for cell in row[part]] for row in rows
    )
    assert places(read(list=text.getvalue())) == TOWNS


WORDS = [
    "City",
    "Demand",
    "lat",
    "lon",
    "lat_min",
    "Type",
    "Warehouse",
    "Customer",
    "Capacity",
    "from",
    "to",
    "km",
    "Order",
    "Qty",
]
CELLS = st.sampled_from(
    [*WORDS, "", "A", "B", "Madrid", "Total", "1", "2.5", "3.256", "-4", "POINT (1 2)", "N", "x", "none"]
)


@settings(max_examples=60)
@given(
    st.dictionaries(
        st.sampled_from(["list", "customers", "warehouses", "orders", "distances", "lanes", "factories", "settings"]),
        st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=4),
        max_size=3,
    ),
    st.booleans(),
)
def test_any_grids_give_a_case_or_our_own_error(grids, with_a_sound_list):
    sheets = {name: "\n".join(map(",".join, grid)) for name, grid in grids.items()}
    try:
        assert isinstance(
            read(**sheets | ({"places": "name,lat,lon,demand\nA,1,1,1\nB,2,2,2"} if with_a_sound_list else {})), Case
        )
    except InputError as error:
        assert error.faults


def test_places_whose_names_differ_only_by_an_accent_stay_apart():
    case = read(list="Customer,lat,lon,demand\nMünster,51.96,7.63,3\nMunster,48.04,7.14,1")
    assert case["places"]["name"].tolist() == ["Münster (1)", "Munster (2)"]

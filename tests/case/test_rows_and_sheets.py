"""What a row is, and what a sheet is: shipments, supply, wide tables, and sheets that are none of ours."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facloc import InputError
from tests.case.test_lists import TOWNS, listed, places, read, said

STORES = listed("Store No,Name,Lat,Lon,Employees", lambda name, lat, lon, _: f"6{name[:2]},{name},{lat},{lon},9")
ORDERS = listed("Store No,Item,Qty", lambda name, _lat, _lon, demand: f"6{name[:2]},7,{demand}")
AREAS = "area,patients\nA,6\nB,3\nC,1"


@settings(max_examples=12)
@given(
    st.sampled_from(
        [
            ("from{}", "to{}"),
            ("orig_{}", "dest_{}"),
            ("Ship From {}", "Ship To {}"),
            ("{} origen", "{} destino"),
            ("pickup {}", "{}"),
            ("seller_{}", "customer_{}"),
        ]
    ),
    st.permutations(range(8)),
)
def test_shipments_are_summed_to_where_they_went_in_any_style_and_order(styles, order):
    headings = ["Ref", *(style.format(part) for style in styles for part in ("City", "Lat", "Lon")), "Weight"]
    rows = [
        [f"X{name}{part}", "Getafe", 40.3, -3.7, name, lat, lon, part]
        for name, lat, lon, demand in TOWNS
        for part in (1, demand - 1)
    ]
    case = read(list="\n".join(",".join(str(row[at]) for at in order) for row in (headings, *rows)))
    assert [place[1:] for place in places(case)] == [town[1:] for town in TOWNS]
    assert "Getafe" in said(case)


def test_shipments_with_lengths_are_no_links_and_their_costs_make_no_sites():
    text = listed("Origin,Destination,Distance,Tons,Total cost", lambda name, *rest: f"Getafe,{name},90,{rest[-1]},5")
    case = read(export=text)
    assert case["places"]["demand"].tolist() == [30, 12, 6, 3]
    assert case["links"].empty and case["sites"].empty


def test_shipments_beside_a_list_are_its_orders():
    case = read(stores=STORES, Sheet2=listed("From,To,Pallets", lambda name, *rest: f"Madrid,{name},{rest[-1]}"))
    assert places(case) == TOWNS


def test_one_side_alone_is_where_the_rows_are():
    case = read(list=listed("seller_city,Lat,Lon,Source,Units", "{},{},{},web,{}".format))
    assert places(case) == TOWNS
    assert "shipments" not in said(case)


@pytest.mark.parametrize(("supply", "capacity"), [(60, 60), (20, float("inf"))])
def test_rows_marked_as_supply_are_sources_that_are_limited_only_if_they_suffice(supply, capacity):
    case = read(list=listed("Name,Lat,Lon,Volume,Flow", "{},{},{},{},Demand".format) + f"\nWorks,40,-3,{supply},Supply")
    assert places(case) == TOWNS
    assert case["sources"][["name", "capacity"]].to_numpy().tolist() == [["Works", capacity]]


def test_a_row_without_a_mark_does_not_turn_supply_into_demand():
    text = listed("Name,Lat,Lon,Volume,Flow", "{},{},{},{},Demand".format) + "\nWorks,40,-3,60,Supply\nTotal,,,111,"
    assert places(read(list=text)) == TOWNS


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Rates", "Band,Service,Price\nB1,Express,4\nB2,Slow,2"),
        ("Suppliers", "Supplier,Contact,Phone\nAcme,Bo,5551234"),
        ("Types", "Type,Description\nT1,Chilled"),
        ("Contacts", "Store No,Person\n6Ma,Ana\n6Bi,Bo\n6Mu,Cy"),
        ("Surcharges", "Store No,Flat\n6Ma,40"),
        ("Parameters", "Parameter,Value\nfuel,3"),
    ],
)
def test_a_sheet_that_is_no_table_of_ours_is_named_and_left(name, text):
    case = read(stores=STORES, Sheet2=ORDERS, **{name: text})
    assert places(case) == TOWNS
    assert f"{name}.csv was not used" in said(case)


def test_of_two_sheets_of_orders_the_later_year_is_taken_and_equals_are_asked_about():
    assert places(read(stores=STORES, **{"orders 2023": ORDERS.replace(",30", ",1"), "orders 2024": ORDERS})) == TOWNS
    with pytest.raises(InputError, match="look like the orders table"):
        read(stores=STORES, north=ORDERS, south=ORDERS)


@pytest.mark.parametrize(
    "sheets",
    [
        {"people": AREAS, "data": "N,S,area\n10.5,30.5,A\n20.5,15.5,B\n50.5,25.5,C"},
        {"people": AREAS, "data": ",area,N,S\n0,A,10.5,30.5\n1,B,20.5,15.5\n2,C,50.5,25.5"},
        {"data": "area,patients,clinic_1,clinic_2\nA,6,10.5,30.5\nB,3,20.5,15.5\nC,1,50.5,25.5"},
        {"data": "id,area,km to N,km to S,calls\n1,A,10.5,30.5,6\n2,B,20.5,15.5,3\n3,C,50.5,25.5,1"},
    ],
)
def test_a_wide_table_is_lanes_whatever_it_is_called_and_wherever_its_names_are(sheets):
    case = read(**sheets)
    assert case["places"][["name", "demand"]].to_numpy().tolist() == [["A", 6], ["B", 3], ["C", 1]]
    assert case["lanes"].sort_values(["from", "to"])["km"].tolist() == [10.5, 20.5, 50.5, 30.5, 15.5, 25.5]
    assert case["places"]["lat"].isna().all()


def test_demand_by_year_in_a_sheet_of_its_own_is_no_wide_table():
    case = read(stores=STORES, history=listed("Name,2023,2024", lambda name, *rest: f"{name},5,{rest[-1]}"))
    assert case["places"]["demand"].tolist() == [30, 12, 6, 3]

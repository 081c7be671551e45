"""Which column of a list is its demand, going by headings and by values."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facloc import InputError
from tests.case.test_lists import read, said

SPOTS = ["40.4,-3.7", "43.3,-2.9", "38.0,-1.1", "41.6,0.6", "37.4,-6.0", "42.2,-8.7"]
WANTED = [310, 12, 64, 1205, 9, 87]
OTHER = [5, 830, 41, 77, 260, 18]
CODES = [28079, 48020, 30030, 25120, 41091, 36057]
FULL_CASE = {"plant_types": "name,capacity,max_per_site,cost_rent\nshed,9999,1,1"}


def with_columns(columns):
    rows = zip("ABCDEF", SPOTS, *columns.values(), strict=True)
    return "\n".join([",".join(["name,lat,lon", *columns]), *(",".join(map(str, row)) for row in rows)])


def demand_of(case):
    return case["places"]["demand"].tolist()


@pytest.mark.parametrize(
    ("likelier", "other"),
    [
        ("Weight", "Volume"),
        ("Pallets", "Sales"),
        ("Qty", "Order value (€)"),
        ("Bruttogewicht", "Nettogewicht"),
        ("货物重量", "订单金额"),
        ("Количество", "Выручка"),
        ("Population", "Households"),
        ("Total population", "Male population"),
        ("POPESTIMATE2022", "NPOPCHG_2022"),
        ("Demand", "Weight"),
        ("Demand actual", "Demand forecast"),
        ("2024", "2023"),
        ("Y2024", "Y2023"),
        ("Demand 2024", "Demand 2019"),
        ("FY24 Units", "FY23 Units"),
        ("No. of orders", "Order No."),
        ("NumBeds", "Num"),
        ("demand_volume", "demand_type"),
    ],
)
def test_the_likelier_amount_is_taken_in_either_order_and_the_other_is_named(likelier, other):
    for columns in ({likelier: WANTED, other: OTHER}, {other: OTHER, likelier: WANTED}):
        case = read(list=with_columns(columns))
        assert demand_of(case) == WANTED
        assert f"“{other}”" in said(case)


@pytest.mark.parametrize(
    "products",
    [("Demand apples", "Demand pears"), ("Cement (t)", "Sand (t)"), ("Oats", "Rye")],
)
def test_products_are_added_up_and_named(products):
    case = read(list=with_columns(dict(zip(products, (WANTED, ["", *OTHER[1:]]), strict=True))))
    assert demand_of(case) == [310, 842, 105, 1282, 269, 105]
    assert f"“{products[0]}”, “{products[1]}” were added up" in said(case)


def test_a_column_that_sums_the_others_is_not_counted_twice():
    sums = [one + other for one, other in zip(WANTED, OTHER, strict=True)]
    assert demand_of(read(list=with_columns({"Oats": WANTED, "Rye": OTHER, "Kaikki": sums}))) == sums


def test_the_latest_four_quarters_are_a_year():
    case = read(list=with_columns({"Q4 2023": OTHER} | {f"Q{quarter} 2024": WANTED for quarter in range(1, 5)}))
    assert demand_of(case) == [4 * amount for amount in WANTED]
    assert case.settings.period == "year"


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Tunnus", CODES),
        ("Tunnus", [1, 2, 3, 4, 5, 6]),
        ("Tunnus", [4101, 4107, 4120, 4133, 4102, 4150]),
        ("Perustettu", [1962, 1984, 2001, 1999, 2020, 1975]),
        ("Puhelin", ["0401234", "050987", "04455", "0912", "0455", "0407"]),
        ("Auki", [1, 0, 0, 1, 1, 0]),
        ("Store number", OTHER),
        ("Population density", OTHER),
        ("Elevation", OTHER),
        ("Demand", ["high", "low", "low", "high", "low", "high"]),
    ],
)
def test_what_is_no_amount_is_neither_taken_nor_offered(heading, cells):
    case = read(list=with_columns({heading: cells}))
    assert demand_of(case) == [1] * 6
    assert "is the demand" not in said(case)


@pytest.mark.parametrize(
    ("heading", "period"),
    [("Pallets 2025", "year"), ("Sales Mar 2025", "month"), ("Daily demand 2025", "day"), ("Population 2020", "day")],
)
def test_a_year_in_the_heading_of_an_amount_means_per_year(heading, period):
    case = read(list=with_columns({heading: WANTED}))
    assert (demand_of(case), case.settings.period) == (WANTED, period)


def test_a_capacity_beside_a_year_s_demand_is_for_a_year_too():
    case = read(list=with_columns({"Demand 2025": WANTED, "Capacity": OTHER}))
    assert (demand_of(case), case["sites"]["capacity"].tolist()) == (WANTED, OTHER)


@pytest.mark.parametrize("word", ["NaN", "N/A", "null", "NA"])
def test_a_word_for_nothing_is_an_empty_cell_among_numbers_but_not_among_names(word):
    case = read(list=f"name,lat,lon,demand,cost_factor\nNA,40,0,{word},2\nB,41,0,3,{word}")
    assert case["places"][["name", "demand", "cost_factor"]].to_numpy().tolist() == [["NA", 0, 2], ["B", 3, 1]]
    assert "empty for NA" in said(case)


@pytest.mark.parametrize(
    "text",
    [
        'name,x,y,Weight\nA,1,1,"12,500"\nB,2,2,824',
        "name;x;y;Gewicht\nA;1;1;12.500\nB;2;2;824",
        "name,x,y,Weight\nA,1,1,12500 kg\nB,2,2,824 kg",
    ],
)
def test_amounts_are_read_with_their_thousands_and_their_unit(text):
    assert demand_of(read(list=text)) == [12500, 824]


def test_repeated_rows_are_added_up_with_their_returns():
    case = read(list=with_columns({"Qty": WANTED}) + f"\nB,{SPOTS[1]},-2")
    assert demand_of(case)[1] == 10
    assert "added up for B" in said(case)


def test_of_a_population_by_year_only_the_latest_counts():
    assert demand_of(read(list="name,lat,lon,Year,Population\nA,40,0,2021,70\nA,40,0,2011,50")) == [70]


@pytest.mark.parametrize(
    ("places", "named"),
    [
        (with_columns({"Sales": WANTED, "Pallets": OTHER}), "could be the column demand"),
        (with_columns({"demand": ["NaN", *WANTED[1:]]}), "“NaN” is not a number"),
        (with_columns({"demand": WANTED}) + f"\nB,{SPOTS[1]},2", "set places.repeats to sum"),
    ],
)
def test_a_full_case_stays_strict(places, named):
    with pytest.raises(InputError, match=named):
        read(places=places, **FULL_CASE)


@settings(max_examples=12)
@given(
    st.sampled_from(["Mahitaji", "Отгрузки", "出货", "مبيعات", "Tonnes", "Einwohner"]),
    st.lists(st.integers(2, 999), min_size=5, max_size=5, unique=True),
    st.permutations(range(4)),
)
def test_the_only_amount_is_found_among_codes_and_words_in_any_language(heading, amounts, order):
    amounts = [*amounts, 40_000]
    columns = [(heading, amounts), ("Namba", CODES), ("Mwaka", [2024] * 6), ("Aina", "xyxyxy")]
    assert demand_of(read(list=with_columns(dict(columns[at] for at in order)))) == amounts

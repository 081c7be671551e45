"""Postal codes: alone, beside a town, or inside an address."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facloc import InputError
from facloc.case.globe import distance_km
from facloc.case.placing.postal_codes import FOLDER
from tests.case.placing.test_towns import found
from tests.case.test_lists import read, said

GERMAN = "80331 20095 50667 70173 28195 90402 24103 39104"
AMERICAN = "31901 43215 19711 28540 42420 11561 75201 80202 98101"
CODES = pd.read_parquet(FOLDER / "codes.parquet").query("not is_wide")


def shops(heading, codes):
    return f"Shop,{heading}\n" + "\n".join(f"Shop {number},{code}" for number, code in enumerate(codes))


def test_the_extract_is_small():
    assert sum(file.stat().st_size for file in FOLDER.iterdir()) < 12e6


@pytest.mark.parametrize(
    ("heading", "first", "others", "spot", "country"),
    [
        ("PLZ", "1067", GERMAN, (51, 14), "Germany"),
        ("PLZ", "D-60311", GERMAN, (50, 9), "Germany"),
        ("ZIP", "2108", AMERICAN, (42, -71), "United States"),
        ("Ship Zip Code", "10001-1234", AMERICAN, (41, -74), "United States"),
        ("Ref", "60602", AMERICAN, (42, -88), "United States"),
        ("Postal code", "m5v 3l9", AMERICAN, (44, -79), "Canada"),
        ("Postcode", "SW1A 1AA", "M11AE EH11YZ LS1", (52, 0), "United Kingdom"),
        ("Postcode", "9711 LM", "1012JS 3011AD 5611EM", (53, 7), "The Netherlands"),
        ("CEP", "01310-100", "20040-020 30130-010", (-24, -47), "Brazil"),
        ("郵便番号", "060-0001", "160-0023 530-0005", (43, 141), "Japan"),
    ],
)
def test_codes_are_read_as_people_write_them_and_tell_their_country(heading, first, others, spot, country):
    spots, notes = found(shops(heading, [first, *others.split()]))
    assert spots["Shop 0"] == spot and country in notes


def test_a_lone_column_of_codes_is_a_list():
    assert found("ZIP\n" + AMERICAN.replace(" ", "\n"))[0]["98101"] == (48, -122)


def test_it_asks_only_where_countries_fit_alike():
    text = shops("Postcode", ["2000", "3000", "4000", "6000"])
    with pytest.raises(InputError, match=r"fit these countries alike: .*Australia.* Set places\.country_is"):
        found(text)
    assert found(text, {"places.country_is": "Australia"})[0]["Shop 3"] == (-32, 116)
    assert found("Postcode,Country\n2000,AU\n2000,Belgium")[0] == {"2000 (AU)": (-34, 151), "2000 (Belgium)": (51, 4)}


def test_serial_numbers_are_no_codes():
    with pytest.raises(InputError, match="are not towns"):
        found(shops("Ref", range(10001, 10015)))


def test_a_code_settles_a_town_stands_in_for_an_unknown_one_and_is_listed_where_they_disagree():
    spots, notes = found("Shop,City,Zip\nA,Springfield,62701\nB,Springfield,1103\nC,Dallas,10001\nD,Nowherton,80202")
    assert spots == {"A": (40, -90), "B": (42, -73), "C": (33, -97), "D": (40, -105)}
    assert (
        "“Dallas, 10001” disagrees with its postal code" in notes and "“Nowherton, 80202” is not a known town" in notes
    )
    assert "Springfield" not in notes


def test_a_study_of_one_town_stands_at_its_codes():
    case = read(list="Shop,City,Postcode\nA,London,N1 9GU\nB,London,SE10 9NN\nC,London,W5 5JY\nD,London,E17 4PP")
    assert len(case["places"][["lat", "lon"]].drop_duplicates()) == 4


@pytest.mark.parametrize(
    ("address", "spot"),
    [
        ("Logenstr. 8, 15230 Frankfurt", (52, 15)),
        ("Rathausmarkt 1 20095 Hamburg", (54, 10)),
        ("5 High St, Newport NP20 1FX, UK", (52, -3)),
        ("Unit 4, Leeds Road, Bradford, West Yorkshire", (54, -2)),
        ("10500 Main Street, Portland, ME", (44, -70)),
        ("北海道札幌市中央区北1条西2", (43, 141)),
    ],
)
def test_an_address_gives_its_town(address, spot):
    assert found(f'Address,Demand\n"{address}",1')[0] == {address: spot}


@settings(max_examples=12)
@given(
    country=st.sampled_from(["US", "DE", "FR", "MX", "PL", "GB", "AU", "IN", "SE"]),
    seed=st.integers(0, 999),
    written=st.sampled_from([str, str.lower, lambda code: code.lstrip("0") if code[:3] != "000" else code]),
)
def test_any_codes_of_a_country_land_where_they_are_or_are_listed(country, seed, written):
    rows = CODES[CODES["country"] == country].sample(40, random_state=seed)
    case = read(list=shops("Postcode", map(written, rows["code"])))
    km = distance_km(case["places"]["lat"], case["places"]["lon"], rows["lat"] / 100, rows["lon"] / 100)
    assert km.max() < 1 and "by postal code" in said(case)


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.text(max_size=25), st.text(max_size=6), st.text("0123456789 -ABN", max_size=9)), max_size=4)
)
def test_any_text_for_a_town_a_region_and_a_code_gives_positions_or_a_clear_error(rows):
    table = pd.DataFrame([("Leeds", "England", "LS1"), *rows], columns=["Town", "Region", "Postcode"])
    try:
        case = read(list=table.to_csv(index=False))
    except InputError as error:
        assert error.faults
    else:
        assert case["places"][["lat", "lon"]].notna().all(axis=None)


def test_other_decimals_are_no_position_beside_postal_codes():
    codes = ("48009", "48301", "49503", "48933", "49684", "48104")
    rows = (f"{code},{6.20853 + n / 97:.5f},{7.04781 + n / 131:.5f},Michigan" for n, code in enumerate(codes))
    places = read(list="zipcode,lenroll,lexppp,state\n" + "\n".join(rows))["places"]
    assert places["lat"].between(41, 46).all()


def test_small_amounts_are_no_codes_that_lost_their_zeros():
    amounts = (175, 174, 182, 179, 165, 171, 154, 163, 190, 191, 257, 264, 350, 371, 450, 552)
    with pytest.raises(InputError):
        read(list="Who,Freq\n" + "\n".join(f"Qx{n},{amount}" for n, amount in enumerate(amounts)))


def test_three_digits_under_a_heading_of_zip_codes_are_their_prefixes():
    places = read(list="Zip3,Units\n100,1\n606,2\n900,3\n752,4\n21,1\n331,2\n981,1\n303,5")["places"]
    spots = {name: (round(lat), round(lon)) for name, lat, lon in places[["name", "lat", "lon"]].to_numpy()}
    assert (spots["606"], spots["21"]) == ((42, -88), (42, -71))

"""Names without coordinates."""

import pytest

from facloc import InputError, load_case
from facloc.case.meaning.gazetteer import gazetteer
from facloc.case.placing.postal_codes import systems
from tests.case.test_lists import read, said


def found(text, corrections=None):
    case = read(corrections, list=text)
    return {name: (round(lat), round(lon)) for name, lat, lon in case["places"].iloc[:, :3].to_numpy()}, said(case)


def test_the_other_rows_settle_a_name_before_size_does():
    assert found("City\nValencia\nCórdoba\nMadrid\nBilbao")[0]["Valencia"] == (39, 0)
    assert found("City\nValencia\nCaracas\nMaracaibo\nBarcelona")[0]["Barcelona"] == (10, -65)
    assert found("City\nSpringfield\nChicago\nPeoria\nRockford\nDecatur\nJoliet")[0]["Springfield"] == (40, -90)
    assert found("City\nLondon\nParis\nTokyo\nSydney")[0]["Paris"] == (49, 2)


@pytest.mark.parametrize(
    ("name", "spot"),
    [
        ("Saint Louis", (39, -90)),
        ("Ft. Worth", (33, -97)),
        ("Cd. Juárez", (32, -106)),
        ("MUENCHEN", (48, 12)),
        ("Москва", (56, 38)),
        ('"Portland, ME"', (44, -70)),
        ("Portland Maine", (44, -70)),
        ("Paris (Texas)", (34, -96)),
        ('"Santiago, España"', (43, -9)),
        ('"London, ON"', (43, -81)),
        ("80331 München", (48, 12)),
    ],
)
def test_local_names_abbreviations_and_areas_in_the_cell(name, spot):
    assert [*found(f"Town,Demand\n{name},1")[0].values()] == [spot]


def test_a_state_in_another_column_tells_two_towns_of_one_name_apart_and_a_sales_region_does_not():
    spots, _ = found("City,State\nPortland,OR\nPortland,Maine\nBoston,MA")
    assert (spots["Portland (OR)"], spots["Portland (Maine)"]) == ((46, -123), (44, -70))
    assert found("City,Region\nLyon,Centre\nLille,North\nNice,South")[0]["Nice"] == (44, 7)


def test_customers_are_placed_by_their_towns_and_only_rows_without_a_position_are():
    spots, _ = found("Customer,City,Lat,Lon\nAcme,Lyon,,\nBolt,Lyon,10,10\nCogs,Lille,,")
    assert spots == {"Acme": (46, 5), "Bolt": (10, 10), "Cogs": (51, 3)}


def test_a_near_miss_is_never_placed_until_it_is_corrected():
    text = "City\nMadrid\nZaragosaa\nBilbao\nMurcia"
    with pytest.raises(InputError, match=r"row 3: “Zaragosaa” .* Did you mean Zaragoza, Aragon, Spain"):
        found(text)
    assert found(text, {"town:Zaragosaa": "Zaragoza, Aragon, Spain"})[0]["Zaragosaa"] == (42, -1)
    assert found(text, {"town:zaragosaa": "10.2, -3"})[0]["Zaragosaa"] == (10, -3)


def test_a_close_call_and_a_town_far_from_all_others_are_listed():
    assert "“Springfield” was taken for" in found("City\nSpringfield\nSeattle\nMiami\nBoston\nDenver\nDallas")[1]
    assert "“Valenca” was taken for" in found("City\nValenca\nMurcia\nAlicante\nAlbacete\nElche\nGandia")[1]


def test_a_full_case_with_positions_reads_neither_towns_nor_codes_and_a_list_of_towns_no_codes():
    gazetteer.cache_clear()
    systems.cache_clear()
    assert load_case() and gazetteer.cache_info().currsize == 0
    assert found("City,Demand\nMadrid,1\nBilbao,2\nMurcia,3") and systems.cache_info().currsize == 0

"""States, provinces and countries: beside a town, in its cell, or as the rows themselves."""

import pytest

from facloc import InputError, load_case
from facloc.case.plain import to_plain
from facloc.case.read import case_from_grids
from tests.case.placing.test_towns import found
from tests.case.test_lists import read, said
from tests.samples import write_case


@pytest.mark.parametrize(
    ("text", "name", "spot"),
    [
        ("City,State\nVernon,CA\nReno,NV\nDallas,TX\nTulsa,OK", "Vernon", (35, -119)),
        ('City\n"Vernon, CA"\n"Reno, NV"\n"Dallas, TX"\n"Tulsa, OK"', "Vernon, CA", (35, -119)),
        ("City,Land\nSalem,IN\nLondon,CA\nBerlin,DE\nLyon,FR", "Salem", (12, 78)),
        ("City,Land\nSalem,IN\nLondon,CA\nBerlin,DE\nLyon,FR", "London", (43, -81)),
        ("City,State\nSan Juan,PR\nReno,NV\nDallas,TX\nTulsa,OK", "San Juan", (18, -66)),
        ("City,State,Country\nSan Juan,PR,US\nReno,NV,US\nDallas,TX,US", "San Juan", (18, -66)),
        ("State\nTX\nCO\nFL\nPR\nGU\nNY\nVI\nOH", "PR", (18, -66)),
        ("Zip\n02108-1234\n80202-1111\n00901-2222\n10001-3333\n60602-4444", "00901-2222", (18, -66)),
        ("Estado,Municipio\nJal.,Zapopan\nN.L.,Guadalupe\nGto.,León\nQ. Roo,Cancún", "Guadalupe", (26, -100)),
        ("District,State\nAurangabad,Bihar\nPune,MH\nBilaspur,HP\nKota,Rajasthan", "Bilaspur", (31, 77)),
        ("District,State\nAurangabad,Bihar\nPune,MH\nBilaspur,HP\nKota,Rajasthan", "Aurangabad", (25, 84)),
        ("Comune,Prov\nMilano,MI\nSamone,TN\nRoma,RM", "Samone", (46, 12)),
        ("Ville,Dept\nSaint-Denis,93\nValence,26\nBourg-en-Bresse,01", "Saint-Denis", (49, 2)),
        ("Город,Регион\nг. Казань,Республика Татарстан\nг. Кировск,Мурманская обл.", "г. Кировск", (68, 34)),
        ("都道府県,市区町村\n北海道,札幌市\n広島県,府中市\n大阪府,堺市", "府中市", (35, 133)),
        ("Provinsi,Daerah\nJawa Barat,Kabupaten Bandung\nJawa Timur,Kota Surabaya", "Kabupaten Bandung", (-7, 108)),
        (
            "LGU,Province\nCity of San Fernando,La Union\nDavao City,Davao del Sur\nNaga,Cebu",
            "City of San Fernando",
            (17, 120),
        ),
        ('Label\n"Cary town, North Carolina"\n"Abbeville city, Alabama"', "Abbeville city, Alabama", (32, -85)),
    ],
)
def test_a_column_of_areas_is_one_kind_throughout_in_any_script(text, name, spot):
    assert found(text)[0][name] == spot


def test_columns_are_told_by_their_values_whatever_they_are_called():
    spots, notes = found(
        "Name,Mode,Region,A,B\nAnn,First,South,Columbus,Georgia\nBo,Same,East,Columbus,Ohio\n"
        "Cy,First,East,Newark,Delaware\nDi,Same,West,Portland,Oregon"
    )
    assert spots == {"Ann": (32, -85), "Bo": (40, -83), "Cy": (40, -76), "Di": (46, -123)}
    assert "town from “A”, region from “B”" in notes and "“Region” was not used" in notes


def test_a_region_that_is_not_understood_is_reported():
    assert "were not used: Oregan." in found("City,State\nPortland,Oregan\nAustin,Texas\nMiami,Florida")[1]
    assert "Red, Blue are not regions" in found("City,Region\nLyon,Red\nLille,Blue\nNice,Red")[1]


def test_rows_that_are_states_or_countries_stand_at_their_centres_of_population_and_are_not_rough():
    case = read(list="Market,Units\nWashington,1\nWyoming,1\nTexas,1\nOhio,1\nNevada,1")
    assert case["places"].loc[0, ["lat", "lon"]].tolist() == pytest.approx([47.3, -121.6], abs=0.5)
    assert "centre of population" in said(case) and not case["places"]["rough"].any()
    assert found("Country\nIN\nDE\nCA\nUS")[0]["IN"] == (21, 78)


def test_an_unknown_town_stands_roughly_in_its_region_with_suggestions_from_there_first():
    case = read(list="City,State\nAustn,Texas\nMiami,Florida\nSalem,Oregon")
    assert case["places"]["rough"].tolist() == [True, False, False] and case_from_grids(to_plain(case)) == case
    assert (
        "“Austn, Texas” was placed roughly, in the middle of Texas, United States. Did you mean Austin, Texas"
        in said(case)
    )


@pytest.mark.parametrize("heading", ["County", "County,State"])
def test_counties_that_are_not_known_are_each_listed_where_a_town_stands_in(heading):
    counties = ("Orange", "Fresno", "Riverside", "Monterey", "Napa")
    state = ",California" * ("State" in heading)
    notes = said(read({"places.unplaced": "skip"}, list="\n".join([heading, *(name + state for name in counties)])))
    assert "is not a known region, and was put at the town" in notes
    assert all(name in notes for name in counties)


def test_a_county_is_not_taken_for_its_namesake_in_silence():
    notes = found("Name,State\nHouston County,TX\nAustin,TX\nDallas,TX")[1]
    assert "“Houston County, TX” is not a known region" in notes and "“Austin" not in notes


def test_a_companys_own_region_takes_no_city_abroad():
    spots, notes = found("City,Region\nToronto,ON\nOttawa,ON\nMontreal,QC\nLaval,QC\nCalgary,West\nWinnipeg,PR")
    assert (spots["Calgary"], spots["Winnipeg"]) == ((51, -114), (50, -97))
    assert "“Calgary, West” is not in the region given" in notes


def test_countries_go_by_their_names_in_statistics_and_not_by_their_continents():
    rows = ('"Korea, Rep."', '"Yemen, Rep."', '"Hong Kong SAR, China"', "Lao PDR", "India")
    spots = found("country,continent\n" + "\n".join(f"{name},Asia" for name in rows))[0]
    assert len(spots) == 5 and spots["Hong Kong SAR, China"] == (22, 114)


def test_every_doubtful_row_is_named_however_many_there_are():
    names = [f"Qxz{letter}{other}" for letter in "abcdefghijklmnopqrst" for other in "abcdefghijklmnopqrst"]
    notes = found("City,State\nAustin,Texas\nDallas,Texas\n" + "\n".join(f"{name},Texas" for name in names))[1]
    assert all(name in notes for name in names)


def test_a_little_demand_with_no_place_is_left_out_and_more_needs_one_correction():
    text = "City,Demand\nLeeds,500\nBristol,300\nXqzzy,{}\nGlasgow,180\nYqzzx,9"
    case = read(list=text.format(10))
    assert (case.rows("places"), case.settings.left_out_rows, case.settings.left_out_demand) == (3, 2, 19)
    assert "left out, having no position, 1.9% of demand: Xqzzy; Yqzzx" in said(case)
    with pytest.raises(InputError, match=r"without the 2 not found, set places\.unplaced to skip"):
        read(list=text.format(11))
    assert read({"places.unplaced": "skip"}, list=text.format(11)).settings.left_out_demand == 20


def test_a_full_case_places_nothing_roughly_and_leaves_nothing_out(tmp_path):
    places = "name,state,demand\nAustin,Texas,1000\nDallas,Texas,1000\nAustn,Texas,1"
    with pytest.raises(InputError, match="“Austn, Texas” has no position"):
        load_case(write_case(tmp_path, places=places, links=""))

"""Travel times and speeds, as people give them."""

import datetime
import io

import pytest
import xlsxwriter

from facloc import InputError
from facloc.case.points import is_measured_in_minutes, points_of
from facloc.case.read import case_from_files
from facloc.case.sites import sites_of
from tests.samples import CLINICS, case_of, clinic_case

DEMAND = "area,patients\nA,6\nB,3\nC,1"
WIDE = "area,North,South\nA,10,30\nB,20,15\nC,50,25"
MINUTES = [10, 20, 50, 30, 15, 25]


def minutes_of(case):
    return case["lanes"].sort_values(["from", "to"])["minutes"].tolist()


def noted(case, words):
    return any(words in note for note in case.notes)


def one_lane(heading, cell, **tables):
    return case_of(places="name,demand\nA,1", lanes=f'from,to,{heading}\nNorth,A,"{cell}"', **tables)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *((heading, "90") for heading in ("minutes", "Travel time", "duration", "min", "Total_Minutes", "DriveTime")),
        *((heading, "90") for heading in ("Fahrzeit (Min.)", "Tiempo de viaje", "Durée", "Tempo em minutos")),
        *((heading, "1.5") for heading in ("hours", "Time (h)", "time_h", "Drive time in hours", "Dauer (Std)")),
        *((heading, "5400") for heading in ("duration_s", "Time [sec]", "Duración (segundos)")),
        *(("Time", cell) for cell in ("1:30", "01:30:00", "1h 30m", "1h30", "1 hour 30 mins", "90 min", "1,5 h")),
        ("Time (hours)", "90 min"),
        ("Distance (minutes)", "90"),
    ],
)
def test_an_hour_and_a_half_however_it_is_written(heading, cell):
    case = one_lane(heading, cell)
    assert minutes_of(case) == [90]
    assert noted(case, "measured in minutes") and noted(case, "Earlier releases did not use it")


def test_a_conversion_or_a_guess_is_noted():
    assert noted(one_lane("Time (h)", "2"), "is in hours, so it was multiplied by 60")
    assert noted(one_lane("Duration", "2"), "set lanes.minutes.unit")
    assert noted(one_lane("Duration", "1:30"), "write 0:01:30")


def test_times_in_a_workbook():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("places").write_column(0, 0, ["name", "A", "B"])
        lanes = book.add_worksheet("lanes")
        lanes.write_row(0, 0, ["from", "to", "Travel time"])
        for row, (place, pattern) in enumerate([("A", "h:mm"), ("B", "[h]:mm")], 1):
            lanes.write_row(row, 0, ["North", place])
            lanes.write_datetime(row, 2, datetime.time(1, 30), book.add_format({"num_format": pattern}))
    assert minutes_of(case_from_files([("study.xlsx", file.getvalue())])) == [90, 90]


@pytest.mark.parametrize(
    "tables",
    [
        {"clinic_travel_time": WIDE},
        {"Fahrzeiten": "Gebiet,A,B,C\nNorth,10,20,50\nSouth,30,15,25"},
        {"matrix": "Drive time in seconds\n,North,South\nA,600,1800\nB,1200,900\nC,3000,1500"},
        {"times": "area,North,South,Remark\nA,10,30,checked\nB,20,15,\nC,50,25,\nTotal,80,70,"},
        {"times": CLINICS["lanes"]},
        {"times": CLINICS["lanes"].replace("minutes", "value")},
        {"od": "area,clinic,minutes\nA,North,10\nB,North,20\nC,North,50\nA,South,30\nB,South,15\nC,South,25"},
    ],
)
def test_a_table_of_times_gives_the_lanes_and_the_sites(tables):
    case = case_of(demand=DEMAND, **tables)
    assert minutes_of(case) == pytest.approx(MINUTES)
    assert (sites_of(case).names.tolist(), case["places"]["demand"].sum()) == (["North", "South"], 10)
    assert is_measured_in_minutes(case)


@pytest.mark.parametrize(("said", "times"), [("minutes", 1), ("hours", 60)])
def test_the_cells_of_a_wide_table_can_be_said_to_be_times(said, times):
    files = [("demand.csv", DEMAND.encode()), ("matrix.csv", WIDE.encode())]
    assert noted(case_from_files(files), "if travel times, to minutes")
    assert minutes_of(case_from_files(files, {"lanes.cells": said})) == [times * each for each in MINUTES]


def test_a_table_of_times_beside_one_of_distances_is_for_the_same_lanes():
    case = case_of(demand=DEMAND, a_times=WIDE, km="area,North,South\nA,1,2\nB,1,2\nC,1,2")
    assert (minutes_of(case), case["lanes"]["km"].sum()) == (MINUTES, 9)


def test_towns_are_not_looked_up_where_every_lane_has_its_time():
    lanes = "from,to,minutes\nMadrid,Madrid,0\nMadrid,Toledo,55\nMadrid,Nowhereville,70"
    case = case_of(places="name,demand\nMadrid,1\nToledo,1\nNowhereville,1", lanes=lanes)
    assert not points_of(case).is_placed.any()


def test_a_missing_time_is_named():
    places = CLINICS["places"].replace("A", "Qq1").replace("B", "Qq2").replace("C", "Qq3")
    lanes = "from,to,minutes\nNorth,Qq1,10\nNorth,Qq2,\nNorth,Qq3,50"
    with pytest.raises(InputError, match="no time for North to Qq2"):
        clinic_case(places=places, sites="name\nNorth", lanes=lanes)


@pytest.mark.parametrize(
    ("headings", "cells"), [("km,Time", "5,morning"), ("km,Transit time (days)", "5,2"), ("km,Time,Time (h)", "5,60,1")]
)
def test_a_doubtful_column_of_times_does_not_stop_a_case_that_has_distances(headings, cells):
    case = case_of(places="name,demand\nA,1", lanes=f"from,to,{headings}\nNorth,A,{cells}")
    assert case["lanes"]["minutes"].isna().all()


@pytest.mark.parametrize(
    ("row", "setting", "value"),
    [
        ("sea-speed,25", "sea_speed", 25),
        ("Speed (mph),50", "speed", 80.4672),
        ("Average speed,50 mph", "speed", 80.4672),
        ("Geschwindigkeit,60 km/h", "speed", 60),
        ("Ferry speed (knots),10", "sea_speed", 18.52),
        ("port-km,80", "port_km", 80),
        ("Distancias,por carretera", "distances", "roads"),
        ("distances,miles", "distances", "straight"),
        ("service,Time", "service", "minutes"),
        ("service,95%", "service", None),
        ("Freight (per hour),30", "freight", 0.5),
    ],
)
def test_the_settings_of_time_and_roads(row, setting, value):
    assert getattr(clinic_case(settings=f"key,value\n{row}").settings, setting) == value

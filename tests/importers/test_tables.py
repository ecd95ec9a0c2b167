import pytest

from bsfield.errors import InputError
from bsfield.importers.tables import read_table
from bsfield.rf.curve import CurveKind
from tests.importers.formats import TABLES, TRACES

FACTORS = ((700e6, 1000e6, 2000e6), (26.5, 29.25, 35.5))


def points(table):
    return table.curve.frequencies_hz, table.curve.values_db


def notes(table):
    return " ".join(map(str, table.curve.notes))


@pytest.mark.parametrize(
    "text",
    [
        TABLES["af"],
        TABLES["mpy"],
        "1-Mar-26;;\nAF [dB(1/m)];f / GHz\n35,5;2\n\n26,5;0,7\n29,25;1\n",
        "頻率（MHz）,天線因子（dB/m）,不確定度\n７００,26.5,1\n1000,29.25,1\n2000,35.5,1\n備註：無\n",
        "Frequency [MHz],Feq (Hz),Gain[dBi],AF\n700,7e8,1,26.5\n1000,1e9,1,29.25\n2000,2e9,1,35.5",
        "Frequency [Hz],H_AF [dB/m],V_AF [dB/m]\n7e8,0,26.5\n1e9,0,29.25\n2e9,0,35.5\n",
        "Frequency\tAntenna factor\nMHz\tdB/m\n700\t26.5\n1000\t29.25\n2000\t35.5\n",
        "Frequency,AF (dB/m),\n(MHz),H,V\n700,0,26.5\n1000,0,29.25\n2000,0,35.5\n",
        "Freq (MHz),AF,Freq (MHz),AF\n700,26.5,2000,35.5\n1000,29.25,,\n",
        "Freq (MHz),AF\n700,26.5\n1000,29.25\nPage 2\nFreq (GHz),AF\n2,35.5\n",
        "MHz,Pol,AF\n700,H,0\n2000,H,0\n700,V,26.5\n1000,V,29.25\n2000,V,35.5\n",
        "Frequency,AF\n700 MHz,26.5\n1 GHz,29.25\n2 GHz,35.5\n",
        "# Freq (MHz)   Antenna Factor (dB/m)\n 700   26.5\n1000   29.25\n2000   35.5\n",
        'Range: 0.7-2 GHz\nFrequency (MHz),AF\n700,26.5\n"1,000",29.25\n"2,000",35.5\n',
    ],
)
def test_a_table_gives_its_factors_however_it_is_laid_out(file, text):
    table = read_table(file(text))
    assert (table.curve.kind, points(table)) == (CurveKind.ANTENNA_FACTOR, FACTORS)
    assert (table.points, notes(table)) == (3, "")


def test_a_workbook_gives_the_sheet_that_holds_the_table(workbook):
    rows = [["校正報告"], [], ["頻率 (Hz)", "天線因子"], *zip(*FACTORS, strict=True)]
    assert points(read_table(workbook([["Certificate", "C-1"]], rows))) == FACTORS
    with pytest.raises(InputError, match=r"several sheets \(S1, S2\)"):
        read_table(workbook(rows, rows))


@pytest.mark.parametrize("heading", ["Gain (dBd)", "Gain dBd H", "Gain (V) dBd", "增益dBd"])
def test_dbd_is_2_15_db_below_dbi(file, heading):
    table = read_table(file(f"MHz,{heading}\n700,3\n900,0\n"))
    assert (table.curve.kind, table.curve.values_db) == (CurveKind.GAIN, (5.15, 2.15))


@pytest.mark.parametrize(
    "text",
    [
        TABLES["cbl"],
        TABLES["s2p"],
        "Frequency (MHz),Insertion loss (dB),Return loss (dB)\n700,1,30\n2000,2,25\n",
        "freq[Hz];Trc1_S11[dB];Trc2_S21[dB];\n7.0E+008;-30;-1;\n2.0E+009;-30;-2;\n",
        "MHz,S21 (dB),S21 (deg)\n700,1,170\n2000,2,-20\n",
        "! FILETYPE CSV\nBEGIN CH1_DATA\nFreq(Hz),S21(DB),S21(DEG)\n7e8,-1,3\n2e9,-2,4\nEND\n",
    ],
)
def test_loss_is_positive_whatever_the_sign_of_s21(file, text):
    table = read_table(file(text))
    assert (table.curve.kind, points(table), table.points) == ("loss", ((7e8, 2e9), (1, 2)), 2)


@pytest.mark.parametrize(
    "text",
    [
        "# Hz S RI R 50\n1e9 0 0 0.3 0.4 1 0 0 0\n2e9 0 0 0 -0.1 1 0 0 0\n",
        "# khz s ma r 50\n1e6 0 0 .5 90 1 0 0 0 ! first\n2e6 0 0 .1 0 1 0 0 0\n",
        "#\n1 0 0 .5 90 1 0 0 0\n2 0 0 .1 0\n 1 0 0 0\n1 2.5 0.6 30 0.4\n",
        "# DB MHz\n1000 0 0 -6.0206 0 0 0 0 0\n2000 0 0 -20 0 0 0 0 0\n",
        "[Version] 2.0\n# GHz S MA R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
        "[Number of Frequencies] 2\n[Reference]\n50 50\n[Network Data]\n"
        "1 0 0 1 0 .5 0 0 0\n2 0 0 1 0 .1 0 0 0\n[End]\n",
    ],
)
def test_touchstone_halving_the_voltage_is_6_db_in_every_form(file, text):
    frequencies_hz, values_db = points(read_table(file(text, "cable.s2p")))
    assert (frequencies_hz, values_db) == ((1e9, 2e9), pytest.approx((6.0206, 20), abs=1e-4))


@pytest.mark.parametrize(
    ("text", "values_db"),
    [
        ("MHz,AF\n700,26\n700,27\n900,28\n", (27, 28)),
        ("MHz,AF V,AF H\n700,26,27\n900,28,27\n", (27, 28)),
        ("MHz,Gain V,Gain H\n700,6,5\n900,6,7\n", (5, 6)),
    ],
)
def test_of_several_values_the_one_that_gives_the_higher_field_is_taken(file, text, values_db):
    table = read_table(file(text))
    assert table.curve.values_db == values_db
    assert "1.00 dB apart" in notes(table)


def test_kind_picks_a_column_or_names_a_bare_one_but_overrules_none(file):
    both = file("MHz,Gain (dBi),AF\n700,1,26\n900,2,27\n")
    assert read_table(both, CurveKind.GAIN).curve.values_db == (1, 2)
    assert read_table(file("700,1\n900,2\n"), CurveKind.LOSS).curve.kind is CurveKind.LOSS
    with pytest.raises(InputError, match=r"holds gain \(dBi\), not antenna factor"):
        read_table(file("MHz,Gain (dB)\n700,6\n900,7\n"), CurveKind.ANTENNA_FACTOR)


@pytest.mark.parametrize(("top", "unit"), [("18", "GHz"), ("3000", "MHz"), ("3e9", "Hz")])
def test_a_frequency_unit_is_inferred_aloud_where_only_one_is_plausible(file, top, unit):
    assert f" {unit} was taken" in notes(read_table(file(f"Frequency,AF\n1,30\n{top},40\n")))


DOUBTED = {
    "has 6 dB at 2000 MHz": "MHz,AF\n2000,6\n3000,7\n",
    "has 45 dB": "MHz,Gain\n2000,45\n3000,46\n",
    "2.9 dB at 800 MHz is far": "MHz,AF\n700,28\n800,2.9\n900,30\n",
    "below 1 MHz": "Hz,Loss\n700,1\n900,2\n",
    "every value is zero": "MHz,Loss\n700,0\n900,0\n",
    "amplifier": "MHz,S21\n700,20\n900,21\n",
    "cut short": "MHz,AF\n700,26.50\n900,2",
    "row 4: “9OO,28” is no row": "MHz,AF\n700,26\n800,27\n9OO,28\n",
}


@pytest.mark.parametrize("doubt", DOUBTED)
def test_values_that_no_antenna_or_cable_has_are_doubted(file, doubt):
    assert doubt in notes(read_table(file(DOUBTED[doubt])))


REFUSED = {
    "row 3.*empty": "MHz,AF\n700,26\n800,\n900,28\n",
    "row 2.*“n/a”": "MHz,AF\n700,n/a\n800,27\n900,28\n",
    "row 2.*“7OO”": "MHz,AF\n7OO,26\n800,27\n900,28\n",
    "row 3.*“x800”": "MHz,AF\n700,26\nx800,27\n900,28\n",
    "row 2.*more cells": "MHz,AF\n700,26,5\n900,28,5\n",
    "row 3.*frequencies of this row differ": "MHz,Hz,AF\n700,7e8,26\n900,8e8,28\n",
    "thousands or for decimals": "MHz;AF\n700;26\n1,000;29\n",
    "does not tell": "Frequency,AF\n30,10\n80,12\n",
    "--kind": "MHz,dB\n700,1\n900,2\n",
    "in dB/m": "MHz,Attenuation (dB/m)\n700,0.2\n900,0.3\n",
    "in dB/100m": "MHz,Loss (dB/100 m)\n700,20\n900,30\n",
    "is a spectrum": TRACES["plain"],
    "in dB/length": "MHz,Loss per metre\n700,0.2\n900,0.3\n",
    "in dBic": "MHz,Gain (dBic)\n700,6\n900,7\n",
    "a ratio or decibels": "MHz,|S21|\n700,0.1\n900,0.09\n",
    "row 2.*#DIV/0!": "MHz,AF\n#DIV/0!,26\n800,27\n900,28\n",
    "row 3.*#N/A": "MHz,AF\n700,26\n#N/A,#N/A\n900,28\n",
    "row 3.*“1.000”": "MHz;AF\n700;26.5\n1.000;29.25\n1.500,5;32\n",
    "both signs": "MHz,Loss\n700,-2\n900,2\n",
    "nothing was measured": "MHz,AF\n700,0\n900,0\n",
    "two frequencies or more": "MHz,AF\n700,26\n",
    "cut short": TABLES["s2p"][:-7],
    "two ports": "# MHz S DB R 50\n700 -30 0\n900 -30 0\n",
    "S21 was not measured": "# Hz S RI R 50\n1e9 1 0 0 0 0 0 0 0\n2e9 1 0 0 0 0 0 0 0\n",
    "no calibration table": "Dear customer,\nthank you.\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_table_in_doubt_is_refused_with_its_cause(file, cause):
    with pytest.raises(InputError, match=cause):
        read_table(file(REFUSED[cause]))

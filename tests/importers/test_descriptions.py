import os
from datetime import date

import pytest

from bsfield.errors import InputError
from bsfield.importers.descriptions.fields import WHOLE, FieldErrors, parse_fields, typed_fields
from bsfield.importers.descriptions.kit import read_kit, write_kit
from bsfield.importers.descriptions.named_files import found_paths
from bsfield.importers.descriptions.site import read_site, write_site
from bsfield.model.base import Description
from bsfield.model.kit import Kit, KitAntenna
from bsfield.model.site import Carrier, Roof, Station
from bsfield.rf.profiles import PROFILES
from tests.importers.formats import KIT, SITE, TABLES

CARRIER = Carrier(name="C", centre_hz=2140e6, bandwidth_hz=5e6)


@pytest.fixture
def kit_file(file):
    file(TABLES["af"], "af.csv")
    return lambda text=KIT: file(text, "kit.toml")


def test_earfcn_9310_is_768_mhz_and_a_size_makes_a_rectangle(file):
    site = read_site(file(SITE))
    assert [carrier.centre_hz for carrier in site.carriers] == [768e6, 1840e6]
    assert site.roof.outline == ((0, 0), (20, 0), (20, 10), (0, 10))


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("", "", "cp950"),
        ("", "", "utf-16"),
        ("\n", "\r\n", "utf-8-sig"),
        ('"1840 MHz"', '"１．８４ ghz"', "utf-8"),
        ('"1840 MHz"', "1840 MHz", "utf-8"),
        ('"1840 MHz"', "“1840 MHz”", "utf-8"),
        ('centre = "1840 MHz"', "centre_hz = 1840e6", "utf-8"),
        ("centre", "Center", "utf-8"),
        ("bandwidth =", "頻寬 ＝", "utf-8"),
        ("[[carriers]]", "[[載波]]", "utf-8"),
        ('"LTE"', '"lte"', "utf-8"),
        (
            'width = "20 m"\ndepth = "10 m"',
            'outline = [[0,0], ["20 m",0], [20,10], [0,10]]',
            "utf-8",
        ),
    ],
)
def test_a_site_is_the_same_however_it_is_typed(file, old, new, encoding):
    assert read_site(file(SITE.replace(old, new), encoding=encoding)) == read_site(file(SITE))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("centre", "cnetre", r"^file.csv: carriers\[2].cnetre: .* Did you mean “centre”\?$"),
        ('"1840 MHz"', "1840", r"carriers\[2].centre: .*number and its unit"),
        ('"1840 MHz"', '"1840 Hz"', "at least 10 MHz"),
        ("9310", '9310\ncentre = "780 MHz"', "channel is at 768 MHz"),
        ('technology = "LTE"', "", "^[^\n]*needs its technology[^\n]*$"),
        ("B-1800", "A-700", "used twice"),
        ('depth = "10 m"', "", "roof.depth: .*width and a depth"),
        ('id = "T-1"', "", "id: This is missing"),
        ("[[carriers]]", "[carriers]", "given twice"),
        ('"T-1"', '"T-1', "row 2: Cannot read"),
    ],
)
def test_a_mistake_in_a_site_is_named(file, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_site(file(SITE.replace(old, new)))


@pytest.mark.parametrize("typed", ["115/03/01", '"民國115年3月1日"', "2026/3/1", "46082"])
def test_a_kits_dates_may_be_taiwanese_and_unquoted(kit_file, typed):
    kit = read_kit(kit_file(KIT.replace("2026-03-01", typed)))
    assert kit.analyser.calibrated == date(2026, 3, 1)


@pytest.mark.parametrize("serial", ["007", "1.10", "101234"])
def test_an_unquoted_serial_number_keeps_its_noughts(kit_file, serial):
    assert read_kit(kit_file(KIT.replace('"101234"', serial))).analyser.serial == serial


def test_a_windows_path_is_followed(kit_file, tmp_path, file):
    (tmp_path / "cal").mkdir()
    for name in ("new.csv", "horn.csv"):
        file(TABLES["af"], f"cal/{name}")
        kit = read_kit(kit_file(KIT.replace("af.csv", f"cal\\{name}")))
        assert kit.antennas[0].table.source == name


def test_cables_in_series_add_and_each_antenna_serves_its_range(kit_file, file):
    file(TABLES["s2p"], "pad.s2p")
    file("MHz,Gain (dBi)\n700,6\n2000,6\n", "gain.csv")
    item = 'model = "X"\nserial = "1"\ncalibrated = 2026-03-01\ndue = 2027-03-01\n'
    text = KIT.replace("[cable]", 'high = "900 MHz"\n[[cables]]').replace(
        "[antenna]", "[[antennas]]"
    )
    text += f'[[cables]]\n{item}loss = "pad.s2p"\n[[antennas]]\n{item}gain = "gain.csv"\n'
    kit = read_kit(kit_file(text))
    assert kit.chain(700e6).antenna_factor_db == 26.5
    assert kit.chain(700e6).cable_loss_db == pytest.approx(1.2 + 1)
    assert kit.chain(1000e6).antenna_factor_db == pytest.approx(60 - 6 - 29.8)


def test_a_meters_probe_has_no_table(kit_file):
    assert read_kit(kit_file(KIT.replace("af.csv", "internal"))).antennas[0].table is None


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('factors = "af.csv"', "", "antennas.factors: Give the antenna one table"),
        ("factors", "gain", "holds antenna factor"),
        ("af.csv", "gone.csv", "no file .*gone.csv"),
        ('loss = "1.2 dB"', "", "Give the loss"),
        ("1.2 dB", "-1.2 dB", "cables.loss: It must be at least 0 dB"),
        ("2027-03-01", '"03/04/2027"', "analyser.due: .*could be 2027-03-04 or 2027-04-03"),
    ],
)
def test_a_mistake_in_a_kit_is_named(kit_file, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_kit(kit_file(KIT.replace(old, new)))


def test_writing_changes_only_what_changed(file):
    path = file(SITE)
    site = read_site(path)
    moved = site.carriers[1].model_copy(update={"centre_hz": 1845e6})
    write_site(site.model_copy(update={"carriers": (site.carriers[0], moved)}), path)
    assert path.read_text(encoding="utf-8") == SITE.replace("1840 MHz", "1845 MHz")


def test_comments_stay_when_parts_come_and_go(file):
    path = file(SITE)
    site = read_site(path)
    changes = {
        "carriers": (CARRIER, site.carriers[0]),
        "address": '1 "High" St\\',
        "stations": (Station(id="A", indoor=True, max_output_w=40),),
        "roof": Roof(outline=((0, 0), (5, 0), (0, 5.5))),
    }
    site = site.model_copy(update=changes)
    write_site(site, path)
    assert read_site(path) == site
    for comment in ("# The roof of the annex.", "# as on the licence", "# Checked in March."):
        assert comment in path.read_text(encoding="utf-8")


def test_a_second_antenna_joins_a_kit_with_its_comments(kit_file):
    path = kit_file()
    kit = read_kit(path)
    probe = kit.antennas[0].model_copy(update={"serial": "78", "table": None})
    kit = kit.model_copy(update={"antennas": (*kit.antennas, probe)})
    write_kit(kit, path)
    assert read_kit(path) == kit
    assert "# the long one" in path.read_text(encoding="utf-8")


def test_the_demo_is_read_back_as_it_was_written(tmp_path):
    demo = PROFILES / "demo"
    site, kit = read_site(demo / "site.toml"), read_kit(demo / "kit.toml")
    write_site(site, tmp_path / "site.toml")
    write_kit(kit, tmp_path / "kit.toml", found_paths(Kit, demo / "kit.toml"))
    assert (read_site(tmp_path / "site.toml"), read_kit(tmp_path / "kit.toml")) == (site, kit)


def test_a_table_with_no_file_is_saved_beside_the_kit(kit_file, tmp_path):
    path = tmp_path / "elsewhere" / "kit.toml"
    write_kit(read_kit(kit_file()), path)
    assert read_kit(path).antennas[0].table.values_db == (26.5, 29.25, 35.5)


def test_a_file_that_cannot_be_edited_is_kept(file):
    site, path = read_site(file(SITE)), file("my notes [", "site.toml")
    write_site(site, path)
    assert read_site(path) == site
    assert path.with_name("site.toml.bak").read_bytes() == b"my notes ["


def test_a_full_disk_leaves_the_old_file_whole(file, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    path = file(SITE)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_site(read_site(path).model_copy(update={"name": "新"}), path)
    assert [(p, p.read_bytes()) for p in path.parent.iterdir()] == [(path, SITE.encode())]


def test_keys_follow_from_any_models_fields():
    class Feed(Description):
        output_dbm: float
        gain_dbi: float | None = None
        length_m: float = 2
        ports: tuple[int, ...] = ()
        day: date | None = None

    typed = {"output": "1 W", "gain": "10 dBd", "length": "", "ports": "1, 2", "day": "115/3/1"}
    feed = parse_fields(Feed, typed)
    assert feed == Feed(output_dbm=30, gain_dbi=12.15, ports=(1, 2), day=date(2026, 3, 1))
    assert typed_fields(feed)["output"] == "30 dBm"
    assert parse_fields(Feed, typed_fields(feed)) == feed


def test_a_form_gets_back_what_it_showed(kit_file):
    site, kit = read_site(PROFILES / "demo" / "site.toml"), read_kit(kit_file())
    triangle = Roof(outline=((0, 0), (5, 0), (0, 5.5)))
    for part in (*site.carriers, *site.stations, *site.antennas, *kit.cables, triangle):
        assert parse_fields(type(part), typed_fields(part)) == part
    (antenna,) = kit.antennas
    ready = {"table": antenna.table}
    assert parse_fields(KitAntenna, typed_fields(antenna), ready=ready) == antenna


def test_a_form_learns_of_every_bad_field_at_once():
    with pytest.raises(FieldErrors) as caught:
        parse_fields(Carrier, {"name": " ", "centre": "high", "bandwidth": "1 Hz"})
    assert caught.value.by_field.keys() == {"name", "centre", "bandwidth"}
    with pytest.raises(FieldErrors) as caught:
        parse_fields(Carrier, {"name": "A", "centre": "20 MHz", "bandwidth": "768 MHz"})
    assert caught.value.by_field.keys() == {WHOLE}

import pytest

from bsfield_drivers import Identity, ProfileError, open_instrument
from bsfield_drivers.profiles import load_catalogue
from bsfield_drivers.scpi.session import parse_identity

UNKNOWN = "Acme,SA-9,{serial},1.0"
PROFILE = """\
# 實驗室的分析儀
driver = "rs-fsv"
makers = ["Acme"]

[[models]]
match = "SA-?"
max_hz = 2.5e9
"""


@pytest.mark.parametrize(
    ("maker", "model", "driver", "max_hz"),
    [
        ("Rohde&Schwarz", "FSH4", "rs-fsh", 3.6e9),
        ("Rohde&Schwarz", "FSL-6", "rs-fsv", 6e9),
        ("Rohde&Schwarz", "FSW-26", "rs-fsv", 26.5e9),
        ("Rohde&Schwarz", "FPL1014", "rs-fsv", 14e9),
        ("Rohde&Schwarz", "FPL1026", "rs-fsv", 26.5e9),
        ("Rohde&Schwarz", "FSVA3050", "rs-fsv", 50e9),
        ("Keysight Technologies", "N9912C", "keysight-fieldfox", 4e9),
        ("Keysight Technologies", "N9010B", "keysight-xseries", 7e9),
        ("Anritsu", "MS2712E/10/31", "anritsu-ms2720t", 4e9),
        ("Rigol Technologies", "DSA832E", "rigol-rsa", 3.2e9),
        ("Siglent Technologies", "SSA3021X Plus", "siglent-ssa", 2.1e9),
    ],
)
def test_a_model_is_known_by_its_name(maker, model, driver, max_hz):
    profile = load_catalogue().choose(Identity(maker, model, "1", "1"), None)
    assert (profile.driver, profile.max_hz) == (driver, max_hz)


@pytest.mark.parametrize(
    ("reply", "driver", "serial"),
    [
        ("Rohde&Schwarz,FSVA3044,1330.5000K44/100001,1.50SP1", "rs-fsv", "1330.5000K44/100001"),
        ("Rohde&Schwarz,FSV-40,1321.3008K41/100001,3.60", "rs-fsv", "1321.3008K41/100001"),
        ("Agilent Technologies,N9918A,MY1,A.07.50,2014-05-14.13:27", "keysight-fieldfox", "MY1"),
        ('"Anritsu,MS2712E/25/27,100001,1.71"', "anritsu-ms2720t", "100001"),
    ],
)
def test_names_are_read_as_real_instruments_give_them(reply, driver, serial):
    identity = parse_identity(reply)
    assert (load_catalogue().choose(identity, None).driver, identity.serial) == (driver, serial)


@pytest.mark.parametrize(
    ("maker", "model", "driver"),
    [
        ("Rohde&Schwarz", "FSU-26", "rs-fsv"),
        ("Rohde&Schwarz", "FSH18", "rs-fsh"),
        ("Rohde&Schwarz", "ESR-7", "rs-fsv"),
        ("Keysight Technologies", "N9917C", "keysight-fieldfox"),
        ("Keysight Technologies", "N9060A", "keysight-xseries"),
        ("Anritsu", "MS2721A/25/27", "anritsu-ms2720t"),
        ("Anritsu", "MS2070A", "anritsu-ms2090a"),
        ("Rigol Technologies", "DSA710", "rigol-rsa"),
        ("Siglent Technologies", "SHA851A", "siglent-ssa"),
        ("Narda", "NBM-520", "narda-nbm550"),
    ],
)
def test_an_unknown_model_of_a_known_maker_is_offered_its_likely_family(maker, model, driver):
    with pytest.raises(ProfileError, match=f"likely to speak like {driver}. Run doctor"):
        load_catalogue().choose(Identity(maker, model, "1", "1"), None)


def test_an_unknown_analyser_is_refused_with_advice(connect, rename):
    rename("rs-fsv", UNKNOWN)
    with pytest.raises(ProfileError, match=r"Acme SA-9 is not a known.*--driver.*profile"):
        connect()


def test_an_unknown_analyser_is_driven_as_the_family_named(connect, rename):
    rename("rs-fsv", UNKNOWN)
    assert abs(connect(driver="rs-fsv").error_db()) < 0.3


def test_a_driver_that_does_not_exist_or_fit_is_refused(simulate):
    with pytest.raises(ProfileError, match="Choose one of anritsu"):
        open_instrument(simulate().resource, driver="fsv")
    with pytest.raises(ProfileError, match="does not speak the language"):
        open_instrument(simulate().resource, driver="narda-srm3006")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "big5"])
def test_a_profile_file_adds_a_model(connect, rename, tmp_path, encoding):
    rename("rs-fsv", UNKNOWN)
    path = tmp_path / "acme.toml"
    path.write_text(PROFILE, encoding=encoding)
    bench = connect(profiles=[path])
    assert bench.instrument.capabilities.max_hz == 2.5e9
    assert abs(bench.error_db()) < 0.3


def test_a_users_profile_comes_before_the_shipped_one(connect, tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(
        'driver = "anritsu-ms2720t"\n[[models]]\nmatch = "MS*"\nchains = false\n', "utf-8"
    )
    bench = connect("anritsu-ms2720t", profiles=[path])
    assert abs(bench.error_db()) < 0.3
    assert not any(";" in message for message in bench.simulator.received)


@pytest.mark.parametrize(
    ("good", "bad", "told"),
    [
        ("max_hz", "max_mhz", "max_mhz"),
        ("2.5e9", '"2.5 GHz"', "max_hz"),
        ("2.5e9", "nan", "max_hz"),
        ("2.5e9", "100", "min_hz < max_hz"),
        ("2.5e9", "2,5e9", "line 7"),
        ('"rs-fsv"', '"acme"', "driver = anritsu"),
        ("[[models]]", "[models]", r"\[\[models\]\]"),
    ],
)
def test_a_faulty_profile_is_refused_by_file_and_key(tmp_path, good, bad, told):
    path = tmp_path / "acme.toml"
    path.write_text(PROFILE.replace(good, bad), encoding="utf-8")
    with pytest.raises(ProfileError, match=f"acme.toml.*{told}"):
        load_catalogue([path])


def test_a_missing_profile_file_is_told(tmp_path):
    with pytest.raises(ProfileError, match="absent"):
        load_catalogue([tmp_path / "absent.toml"])

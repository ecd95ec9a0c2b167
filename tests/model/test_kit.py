import pytest
from pydantic import ValidationError

from bsfield.errors import InputError
from bsfield.model.kit import Chain
from bsfield.rf.curve import CurveKind
from tests.model.make import antenna, cable, curve, kit

LOSS = curve({500: 1, 1500: 2}, CurveKind.LOSS)


def test_losses_in_series_add_up():
    padded = kit(cables=[cable(None, table=LOSS), cable(20)])
    assert padded.chain(1000e6) == Chain(30, 21.5, 50)


@pytest.mark.parametrize(("ohm", "factor_db"), [(50, 24.20), (75, 22.46)])
def test_gain_is_interpolated_and_then_becomes_a_factor(ohm, factor_db):
    gain = antenna(table=curve({500: 4, 1500: 8}, CurveKind.GAIN), impedance_ohm=ohm)
    chain = kit(antennas=[gain]).chain(1000e6)
    assert (chain.antenna_factor_db, chain.impedance_ohm) == (pytest.approx(factor_db), ohm)


@pytest.mark.parametrize(("mhz", "factor_db"), [(900, 20), (1000, 20), (1000.1, 40)])
def test_first_antenna_that_is_meant_for_a_frequency_serves_it(mhz, factor_db):
    pair = [antenna({30: 20, 3000: 20}, high_hz=1000e6), antenna({800: 40, 6000: 40})]
    assert kit(antennas=pair).chain(mhz * 1e6).antenna_factor_db == factor_db


@pytest.mark.parametrize(
    "keys",
    [
        {"antennas": [antenna({30: 30, 1999: 30}, high_hz=3000e6)]},
        {"antennas": [antenna(table=None)]},
        {"cables": [cable(), cable(None, table=LOSS)]},
    ],
)
def test_there_is_no_chain_where_any_table_is_lacking(keys):
    assert kit(**keys).chain(2000e6) is None


@pytest.mark.parametrize("keys", [{"loss_db": None}, {"loss_db": 1, "table": LOSS}])
def test_cable_has_exactly_one_loss(keys):
    with pytest.raises(InputError, match="one loss"):
        cable(**keys)


def test_loss_cannot_be_a_gain():
    with pytest.raises(ValidationError):
        cable(-1.2)


@pytest.mark.parametrize("error_db", [-0.1, 10.1, float("nan"), float("inf")])
def test_equipment_error_cannot_stretch_the_limit_at_will(error_db):
    with pytest.raises(ValidationError):
        kit(equipment_error_db=error_db)


def test_equipment_error_is_nothing_unless_stated():
    assert kit().equipment_error_db == 0

"""The measuring kit: an analyser, its antennas and the cables between them."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.model.base import Description, Name
from bsfield.rf.conversion import antenna_factor_db
from bsfield.rf.curve import Curve, CurveKind

Decibels = Annotated[float, Field(ge=0, le=10)]


class CalibratedItem(Description):
    """Anything with a calibration certificate."""

    model: Name
    serial: Name
    certificate: str = ""
    calibrated: date
    due: date
    uncertainty_db: Decibels | None = None
    """The certificate's expanded uncertainty (k = 2)."""


FrequencyUnit = Literal["Hz", "kHz", "MHz", "GHz"]


class KitAntenna(CalibratedItem):
    table: Curve | None
    """Antenna factor or gain. None for a field meter's probe, whose factors the meter applies."""
    low_hz: float | None = Field(default=None, gt=0)
    high_hz: float | None = Field(default=None, gt=0)
    """The range that it is used for, where that is narrower than its table."""
    impedance_ohm: Literal[50, 75] = 50
    single_axis: bool | None = None
    """For a selective field meter's antenna, which may have one axis or three."""
    frequency_unit: FrequencyUnit | None = None
    """Of its table's file, where that states none."""

    def covers(self, frequency_hz: float) -> bool:
        return (self.low_hz or 0) <= frequency_hz <= (self.high_hz or frequency_hz) and (
            self.table is None or self.table.covers(frequency_hz)
        )

    def factor_db(self, frequency_hz: float) -> float | None:
        if self.table is None:
            return None
        value_db = self.table.at(frequency_hz)
        if self.table.kind is CurveKind.GAIN:
            return antenna_factor_db(frequency_hz, value_db, self.impedance_ohm)
        return value_db


class Cable(CalibratedItem):
    """A cable or an attenuator, with a table or one loss for all frequencies."""

    table: Curve | None = None
    loss_db: float | None = Field(default=None, ge=0, le=100)
    frequency_unit: FrequencyUnit | None = None
    """Of its table's file, where that states none."""

    @model_validator(mode="after")
    def _has_one_loss(self) -> Self:
        if (self.table is None) == (self.loss_db is None):
            raise InputError(
                msg("Give cable {model} one loss: a table, or a figure in dB.", model=self.model)
            )
        return self

    def covers(self, frequency_hz: float) -> bool:
        return self.table is None or self.table.covers(frequency_hz)

    def loss_at_db(self, frequency_hz: float) -> float:
        return self.table.at(frequency_hz) if self.table else self.loss_db or 0.0


class SetupUncertainty(Description):
    """Terms of the budget that belong to no one certificate."""

    mismatch_db: Decibels | None = None
    isotropy_db: Decibels | None = None
    repeatability_db: Decibels | None = None


@dataclass(frozen=True)
class Chain:
    """What lies between the field and the analyser's input at one frequency."""

    antenna_factor_db: float
    cable_loss_db: float
    impedance_ohm: int = 50


class Kit(Description):
    equipment_error_db: Decibels = 0.0
    """The tolerance of §8.4."""
    analyser: CalibratedItem
    antennas: tuple[KitAntenna, ...] = Field(min_length=1)
    cables: tuple[Cable, ...] = ()
    """In series."""
    uncertainty: SetupUncertainty = SetupUncertainty()

    @property
    def simulated(self) -> bool:
        """The simulator's kit vouches for no real trace, such as one with no serial number."""
        return any(part.startswith("SIM") for part in self.analyser.serial.split("/"))

    def antenna_for(self, frequency_hz: float) -> KitAntenna | None:
        """The first that covers the frequency."""
        return next((antenna for antenna in self.antennas if antenna.covers(frequency_hz)), None)

    def antenna_name(self, antenna: KitAntenna) -> str:
        """Numbered, since one antenna may stand in the kit twice, once for each of its ports."""
        return f"#{self.antennas.index(antenna) + 1} {antenna.model} ({antenna.serial})"

    def chain(self, frequency_hz: float) -> Chain | None:
        """None where a table does not reach."""
        antenna = self.antenna_for(frequency_hz)
        if antenna is None or not all(cable.covers(frequency_hz) for cable in self.cables):
            return None
        factor_db = antenna.factor_db(frequency_hz)
        if factor_db is None:
            return None
        loss_db = sum(cable.loss_at_db(frequency_hz) for cable in self.cables)
        return Chain(factor_db, loss_db, antenna.impedance_ohm)

"""A radio's output port, joined to the analyser."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from bsfield.model.base import Description
from bsfield.model.kit import Kit
from bsfield.rf.trace import Floats

PowerDbm = Annotated[float, Field(ge=-30, le=120)]
DownlinkFraction = Annotated[float, Field(ge=0.05, le=1)]
"""The share of the time in which a TDD carrier transmits."""


class Hookup(Description):
    attenuator_db: float = Field(ge=0, le=120)
    through_cable: bool = True
    """The kit's cables are in the path too."""
    set_dbm: PowerDbm
    """What the carrier is set to at this port. The measurement is checked against it."""
    downlink_fraction: DownlinkFraction | None = None

    def cable_losses_db(self, kit: Kit, frequencies_hz: Floats) -> Floats:
        """NaN where a cable's table does not reach."""
        losses_db = np.zeros(len(frequencies_hz))
        for cable in kit.cables if self.through_cable else ():
            if table := cable.table:
                losses_db += np.interp(
                    frequencies_hz, table.frequencies_hz, table.values_db, np.nan, np.nan
                )
            else:
                losses_db += cable.loss_db or 0.0
        return losses_db


@dataclass(frozen=True, kw_only=True)
class CarrierLevel:
    """A carrier's channel power at the analyser: in dBm, or in dBµV/m from a field meter."""

    strongest_db: float
    weakest_db: float
    """Of its sweeps, each a mean over time."""
    in_noise: bool = False
    densest_share: float | None = None
    """The part of it that its strongest 5 MHz holds."""
    reads_field: bool = False

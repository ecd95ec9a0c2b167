"""A radio's output port, joined to the analyser."""

from typing import Annotated

from pydantic import Field

from bsfield.model.base import Description
from bsfield.model.kit import Kit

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

    def loss_db(self, kit: Kit, frequency_hz: float) -> float | None:
        """From the port to the analyser. None where a cable's table does not reach."""
        cables = kit.cables if self.through_cable else ()
        if not all(cable.covers(frequency_hz) for cable in cables):
            return None
        return self.attenuator_db + sum(cable.loss_at_db(frequency_hz) for cable in cables)

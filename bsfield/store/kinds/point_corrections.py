"""How a correction to a saved point lies in a job. Its subject is the measurement's id."""

from dataclasses import dataclass

from bsfield.model.point import Spot
from bsfield.store.job import Kind


@dataclass(frozen=True)
class SpotCorrection:
    spot: Spot
    reason: str = ""


SPOT_CORRECTION = Kind("spot_correction", SpotCorrection)

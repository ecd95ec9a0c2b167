"""The scene file: a roof, its antennas and carriers, and the probe."""

from __future__ import annotations

import tomllib
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from bsfield_sim.errors import N_, SimulatorError

FOLDER = Path(__file__).parent / "scenes"
SCENES = {
    "roof-pass": "Three operators on one roof, well under the limit",
    "roof-fail": "The same roof over the limit, with a faulty transmitter",
    "roof-steady": "The passing roof with steady traffic and no TDD gaps",
}

Metres = Annotated[float, Field(ge=-1e5, le=1e5)]
Decibels = Annotated[float, Field(ge=-200, le=200)]
Megahertz = Annotated[float, Field(gt=0, le=1e5)]
Table = Annotated[tuple[tuple[Megahertz, Decibels], ...], Field(min_length=1)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Roof(Part):
    width_m: float = Field(default=24, gt=0)
    depth_m: float = Field(default=16, gt=0)
    building_height_m: float = Field(default=21, ge=0)
    floor_reflection: float = Field(default=0.3, ge=0, le=1)
    """Of the field, not of the power."""


class Antenna(Part):
    name: str
    x_m: Metres
    y_m: Metres
    height_m: float = Field(default=4, gt=0, le=1e3)
    azimuth_deg: float = 0
    tilt_deg: float = Field(default=8, ge=-90, le=90)
    horizontal_beamwidth_deg: float = Field(default=65, ge=1, le=360)
    vertical_beamwidth_deg: float = Field(default=14, ge=1, le=180)
    gain_dbi: Decibels = 15
    side_lobe_db: float = Field(default=20, ge=0)
    front_to_back_db: float = Field(default=25, ge=0)
    power_w: float = Field(default=5, gt=0, le=1e9)
    """Of each carrier at full load, at the radio's port."""
    feeder_loss_db: Decibels = 0
    carriers: tuple[str, ...] | None = None

    def radiates(self, carrier: Carrier) -> bool:
        return self.carriers is None or carrier.name in self.carriers


class Carrier(Part):
    name: str = Field(min_length=1)
    station: str = ""
    technology: Literal["LTE", "NR", "UMTS", "GSM"] = "LTE"
    centre_mhz: Megahertz
    bandwidth_mhz: float = Field(ge=0.1, le=2000)
    offset_db: Decibels = 0
    traffic: Literal["steady", "varying", "bursty"] = "steady"
    load: float = Field(default=1, gt=0, le=1)
    """The usual share of full power."""
    downlink_fraction: float = Field(default=1, ge=0.01, le=1)
    """Below 1 for TDD."""
    tdd_periods_per_frame: int = Field(default=2, ge=1, le=20)
    on: bool = True


class Probe(Part):
    x_m: Metres = 8
    y_m: Metres = 12.5
    height_m: float = Field(default=1.6, ge=0, le=1e3)
    antenna_factor: Table = (
        *((30, 18), (300, 20), (700, 26), (1000, 29)),
        *((2000, 35), (3000, 38.5), (4000, 41), (6000, 45)),
    )
    cable_loss: Table = ((30, 0.2), (1000, 1.0), (3000, 1.9), (6000, 2.8))

    @field_validator("antenna_factor", "cable_loss")
    @classmethod
    def _ascending(cls, rows: Table) -> Table:
        if any(low[0] >= high[0] for low, high in pairwise(rows)):
            raise ValueError("frequencies must rise from row to row")
        return rows


class Conducted(Part):
    """One radio's output port, joined to the analyser through an attenuator."""

    connected: bool = False
    carrier: str | None = None
    attenuator_db: Decibels = 40
    through_cable: bool = False
    transmitter: Literal["clean", "faulty"] = "clean"
    regrowth_dbm_100khz: Decibels = -4
    spur_dbm: Decibels = -3
    spur_mhz: Megahertz | None = None


class Scene(Part):
    roof: Roof = Roof()
    antennas: tuple[Antenna, ...] = Field(min_length=1)
    carriers: tuple[Carrier, ...] = Field(min_length=1)
    probe: Probe = Probe()
    conducted: Conducted = Conducted()

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        names = [carrier.name for carrier in self.carriers]
        used = [name for antenna in self.antennas for name in antenna.carriers or ()]
        for name in filter(None, [*used, self.conducted.carrier]):
            if name not in names:
                raise ValueError(f"no carrier is named {name}")
        for carrier in self.carriers:
            if names.count(carrier.name) > 1:
                raise ValueError(f"two carriers are named {carrier.name}")
            if not any(antenna.radiates(carrier) for antenna in self.antennas):
                raise ValueError(f"no antenna radiates {carrier.name}")
        return self


class Variation(BaseModel):
    """The keys by which a file starts from a shipped scene. The rest are the scene's own."""

    model_config = ConfigDict(extra="allow")

    base: Literal["roof-pass", "roof-fail", "roof-steady"] | None = None
    every_antenna: dict[str, Any] = {}
    every_carrier: dict[str, Any] = {}

    def scene(self) -> Scene:
        keys = load_scene(self.base).model_dump() if self.base else {}
        for key, value in (self.model_extra or {}).items():
            both_tables = isinstance(value, dict) and isinstance(keys.get(key), dict)
            keys[key] = keys[key] | value if both_tables else value
        keys = Scene.model_validate(keys).model_dump()
        keys["antennas"] = [antenna | self.every_antenna for antenna in keys["antennas"]]
        keys["carriers"] = [carrier | self.every_carrier for carrier in keys["carriers"]]
        return Scene.model_validate(keys)


def load_scene(source: str | Path | Scene) -> Scene:
    """A shipped scene by its name, or a TOML file by its path."""
    if isinstance(source, Scene):
        return source
    path = FOLDER / f"{source}.toml" if source in SCENES else Path(source)
    try:
        keys = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return Variation.model_validate(keys).scene()
    except OSError:
        raise SimulatorError(
            N_("The scene {scene} cannot be read. Give a scene file's path, or one of: {names}."),
            scene=source,
            names=", ".join(SCENES),
        ) from None
    except ValidationError as error:
        problem = error.errors()[0]
        where = ".".join(str(p + 1 if isinstance(p, int) else p) for p in problem["loc"])
        reason = problem["msg"].removeprefix("Value error, ")
        raise SimulatorError(
            N_("The scene file {path} has a mistake: {problem}. Correct it and start again."),
            path=path,
            problem=f"{where}: {reason}" if where else reason,
        ) from None
    except ValueError as error:
        raise SimulatorError(
            N_(
                "The scene file {path} is not TOML in UTF-8: {problem}. Correct it and start again."
            ),
            path=path,
            problem=error,
        ) from None

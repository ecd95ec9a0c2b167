"""Instruments that answer over a socket, with spectra computed from a scene."""

from bsfield_sim.errors import SimulatorError
from bsfield_sim.personas import MODELS
from bsfield_sim.scene import Scene
from bsfield_sim.scene_file import SCENES, load_scene
from bsfield_sim.simulator import Simulator

__all__ = ["MODELS", "SCENES", "Scene", "Simulator", "SimulatorError", "load_scene"]

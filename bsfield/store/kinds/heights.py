"""How the holds of a spatial average lie in a job."""

from bsfield.store.job import Kind
from bsfield.store.kinds.points import Basis

HEIGHT = Kind("height", Basis)
"""Opens a hold as a point's record does, and has the same parts. No verdict reads it."""


def subject_of(point_id: str, height_m: float) -> str:
    return f"{point_id}/{height_m:g}"

"""How the official wording lies in a job."""

from bsfield.model.wording import Wording
from bsfield.store.job import Kind

WORDING = Kind("wording", Wording)
"""Its subject follows from its texts, so that copies from several laptops never conflict."""

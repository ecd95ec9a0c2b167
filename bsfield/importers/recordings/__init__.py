"""I/Q recordings: SigMF, and R&S's iq.tar. Only the start of a long one is read."""

from pathlib import Path

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.importers.recordings.recording import LONGEST_S, Recording

__all__ = ["LONGEST_S", "Recording", "read_recording"]


def read_recording(path: Path) -> Recording:
    name = path.name.lower()
    if name.endswith(".tar"):
        from bsfield.importers.recordings.iq_tar import read_iq_tar

        return read_iq_tar(path)
    from bsfield.importers.recordings.sigmf_files import SUFFIXES, read_sigmf

    if name.endswith(SUFFIXES):
        return read_sigmf(path)
    if (described := Path(f"{path}.sigmf-meta")).is_file():
        return read_sigmf(described)
    path.stat()
    raise InputError(
        msg(
            "{file} is not a recording that bsfield reads. Give SigMF (.sigmf-meta, .sigmf-data "
            "or .sigmf) or R&S's .iq.tar, and unpack it first if it is compressed.",
            file=path.name,
        )
    )

"""A Wine prefix of its own, in which a Windows Python and its wheels will load."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from . import BuildError
from .tools import run

_LINKER = "x86_64-w64-mingw32-ld"
_NEEDED = {"wine": "wine wine64", _LINKER: "binutils-mingw-w64-x86-64"}
# Wine 8 lacks these. Each stand-in is a DLL that only forwards.
_STAND_INS = {
    # The random numbers of pydantic and typst.
    "bcryptprimitives": {"ProcessPrng": "advapi32.SystemFunction036"},
    # pyserial's list of ports looks up the last, and calls it only to word an error.
    "cfgmgr32": {
        **{name: f"setupapi.{name}" for name in ("CM_Get_Parent", "CM_Get_Child")},
        "CM_Get_Device_IDW": "setupapi.CM_Get_Device_IDW",
        "CM_MapCrToWin32Err": "ntdll.RtlNtStatusToDosError",
    },
}
_FOR_PYTHON = r"HKCU\Software\Wine\AppDefaults\python.exe\DllOverrides"
# numpy needs a newer C runtime than Wine 8's. The other two would offer to download themselves.
_OVERRIDES = "ucrtbase=n,b;mscoree=;mshtml="


@dataclass(frozen=True)
class Wine:
    prefix: Path

    @property
    def drive_c(self) -> Path:
        return self.prefix / "drive_c"

    @property
    def environment(self) -> dict[str, str]:
        """Next to none of this computer's, whose Python and language are not the laptop's."""
        kept = {name: os.environ[name] for name in ("PATH", "HOME", "USER") if name in os.environ}
        return kept | {
            "LC_CTYPE": "C.UTF-8",  # For Chinese file names. The code page is 1252.
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": _OVERRIDES,
        }

    def prepare(self) -> None:
        for program, packages in _NEEDED.items():
            if not shutil.which(program):
                raise BuildError(f"{program} is missing. On Debian: apt-get install {packages}")
        if (ready := self.prefix / "ready").exists():
            return
        self.prefix.mkdir(parents=True, exist_ok=True)
        self._set_up("winecfg", "-v", "win10")
        for name, forwards in _STAND_INS.items():
            lines = ["EXPORTS", *(f"{own} = {other}" for own, other in forwards.items()), ""]
            (exports := self.prefix / f"{name}.def").write_text("\n".join(lines), encoding="ascii")
            library = self.drive_c / f"windows/system32/{name}.dll"
            run(_LINKER, "--shared", "-e", "0", "-o", library, exports, purpose="link a DLL")
            self._set_up("reg", "add", _FOR_PYTHON, "/v", name, "/d", "native", "/f")
        ready.touch()

    def _set_up(self, *command: str) -> None:
        if (done := self.run(*command, cwd=self.prefix)).returncode:
            raise BuildError(f"Wine's {command[0]} failed:\n{done.stdout.decode(errors='replace')}")

    def name_of(self, path: Path) -> str:
        """As a Windows program knows it."""
        if path.is_relative_to(self.drive_c):
            return "C:\\" + "\\".join(path.relative_to(self.drive_c).parts)
        return "Z:" + str(path).replace("/", "\\")

    def start(self, *command: str | Path, cwd: Path) -> subprocess.Popen[bytes]:
        """On pipes: with a file or the null device for a stream, Python does not start."""
        return subprocess.Popen(
            ["wine", *(self.name_of(w) if isinstance(w, Path) else w for w in command)],
            cwd=cwd,
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )

    def run(self, *command: str | Path, cwd: Path) -> subprocess.CompletedProcess[bytes]:
        with self.start(*command, cwd=cwd) as process:
            said, _nothing = process.communicate()
        return subprocess.CompletedProcess(command, process.returncode, said)

"""A Windows Python, cut down and laid out as python.org's embeddable one is.

That layout is flat: python.exe, its DLLs and extension modules, the standard library as a zip,
and a ._pth file. The last keeps out every other Python's settings and packages.
"""

import py_compile
import re
import shutil
import sys
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from . import BuildError

PACKAGES = "lib"
OLDEST = (3, 11)
_X64 = 0x8664
_UNUSED_LIBRARY = re.compile(
    r"(site-packages|test|tkinter|idlelib|turtledemo|turtle\.py|ensurepip|venv|lib2to3|distutils"
    r"|pydoc_data|msilib|curses)(/|$)"
)
_UNUSED_EXTENSION = re.compile(r"_tkinter|_msi|_test|_ctypes_test|xx|.*_d\.pyd")
# Extension modules of other packages count on these. Windows takes its own ucrtbase, but Wine 8's
# is too old for numpy.
_ALWAYS = ("python3.dll", "vcruntime140.dll", "vcruntime140_1.dll", "ucrtbase.dll")
_VISUAL_C = re.compile(r"(vcruntime|msvcp|vcomp|concrt|vccorlib)\d{3}\w*\.dll")

Imports = Callable[[Path], set[str]]


@dataclass(frozen=True)
class WindowsPython:
    folder: Path
    version: tuple[int, int]

    @property
    def stem(self) -> str:
        return "python{}{}".format(*self.version)

    @property
    def can_compile(self) -> bool:
        """Bytecode is the same on every system, but not in every version."""
        return sys.version_info[:2] == self.version and sys.implementation.name == "cpython"


def open_python(given: Path, scratch: Path) -> WindowsPython:
    """A zip is unpacked into `scratch`."""
    folder = given
    if given.is_file() and zipfile.is_zipfile(given):
        with zipfile.ZipFile(given) as archive:
            archive.extractall(folder := scratch)
    names = (re.fullmatch(r"python(3)(\d+)\.dll", path.name) for path in folder.glob("*.dll"))
    versions = [(int(name[1]), int(name[2])) for name in names if name]
    if len(versions) != 1 or not (folder / "python.exe").is_file():
        raise BuildError(
            f"{given} is no Windows Python. Give the folder that holds python.exe and python3NN.dll"
            " (a virtual environment does not), or python.org's embeddable zip."
        )
    if versions[0] < OLDEST:
        raise BuildError("{} is Python {}.{}. Give 3.11 or later.".format(given, *versions[0]))
    if _machine(folder / "python.exe") != _X64:
        raise BuildError(f"{given} is not for 64-bit Intel or AMD. Give the one named amd64.")
    return WindowsPython(folder, versions[0])


def _machine(program: Path) -> int:
    data = program.read_bytes()
    header = int.from_bytes(data[0x3C:0x40], "little")
    return int.from_bytes(data[header + 4 : header + 6], "little")


def dlls_imported_by(binary: Path) -> set[str]:
    import pefile

    with pefile.PE(binary, fast_load=True) as image:
        image.parse_data_directories(
            [pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]], import_dllnames_only=True
        )
        entries = getattr(image, "DIRECTORY_ENTRY_IMPORT", ())
        return {entry.dll.decode("ascii").lower() for entry in entries}


def lay_out(
    python: WindowsPython, program: Path, imports: Imports = dlls_imported_by
) -> list[Path]:
    """Put it beside the packages that are in `program` already. Gives the files that were taken."""
    source = python.folder
    extensions = [*source.glob("*.pyd"), *source.glob("DLLs/*.pyd")]
    taken = [source / "python.exe", source / f"{python.stem}.dll"]
    taken += [source / name for name in _ALWAYS if (source / name).is_file()]
    taken += [path for path in extensions if not _UNUSED_EXTENSION.match(path.name)]
    taken += _dlls_needed(source, taken, program / PACKAGES, imports)
    for path in taken:
        shutil.copyfile(path, program / path.name)
    _zip_library(python, program / f"{python.stem}.zip")
    # With no “import site”, which would let in the packages of the user's own Python.
    lines = f"{python.stem}.zip\n.\n{PACKAGES}\n"
    (program / f"{python.stem}._pth").write_text(lines, encoding="ascii", newline="\r\n")
    return taken


def _dlls_needed(source: Path, taken: list[Path], packages: Path, imports: Imports) -> list[Path]:
    """conda keeps its DLLs in Library/bin. Beside python.exe, they need no search path."""
    places = ("Library/bin/*.dll", "DLLs/*.dll", "*.dll")
    offered = {path.name.lower(): path for place in places for path in source.glob(place)}
    binaries = [path for path in packages.rglob("*") if path.suffix.lower() in (".pyd", ".dll")]
    waiting, needed = [*taken, *binaries], []
    present = {path.name.lower() for path in waiting}
    for binary in waiting:
        for name in sorted(imports(binary) - present):
            if name in offered and not name.startswith("api-ms-"):
                present.add(name)
                needed.append(offered[name])
                waiting.append(offered[name])
            elif _VISUAL_C.fullmatch(name):
                # Wine has these, and so has nearly every developer: no trial would show the lack.
                raise BuildError(
                    f"{binary.name} needs {name}, which a bare Windows lacks. "
                    "Put it beside the python.exe that you give, and build again."
                )
    return needed


def _zip_library(python: WindowsPython, target: Path) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _library(python):
            # With no date, so that the same build gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def _library(python: WindowsPython) -> Iterator[tuple[str, bytes]]:
    zipped, loose = python.folder / f"{python.stem}.zip", python.folder / "Lib"
    if zipped.is_file():
        with zipfile.ZipFile(zipped) as archive:
            for name in sorted(archive.namelist()):
                if not _UNUSED_LIBRARY.match(name):
                    yield name, archive.read(name)
        return
    if not (loose / "os.py").is_file():
        raise BuildError(f"{python.folder} has neither Lib nor {zipped.name}. Give a whole Python.")
    with TemporaryDirectory() as scratch:
        for path in sorted(loose.rglob("*.py")):
            name = path.relative_to(loose).as_posix()
            if _UNUSED_LIBRARY.match(name):
                continue
            if python.can_compile:
                yield f"{name}c", compiled(path, name, Path(scratch, "module.pyc")).read_bytes()
            else:
                yield name, path.read_bytes()


def compiled(source: Path, name: str, target: Path) -> Path:
    """Tied to no file's date, which a copy to a USB stick changes."""
    mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(str(source), str(target), name, True, 0, mode)
    return target

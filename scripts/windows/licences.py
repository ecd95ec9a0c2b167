"""The licence of everything in the folder. A part with none stops the build."""

import json
import re
import shutil
import tarfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib.metadata import PathDistribution
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from . import BuildError
from .runtime import WindowsPython
from .tools import pip

_LICENCE = re.compile(r"licen[cs]e|copying|notice|authors|^ofl", re.IGNORECASE)
_BUILT_IN_FONTS = {
    "typst": (
        "Libertinus Serif (font): OFL-1.1",
        "New Computer Modern (font): GUST Font License, which is LPPL-1.3c with a request",
        "DejaVu Sans Mono (font): Bitstream Vera licence",
    )
}
# The LGPL is a supplement to the GPL, and some wheels name it without giving it.
_ALWAYS_GIVEN = ("GPL-3.0", "LGPL-3.0")
_INTRODUCTION = """\
Licences of what this folder holds

Each part has a folder here with its own texts. Where a part has others compiled into it,
its built-in.txt names them, and standard-texts holds the usual wording of their licences.
All of them are at https://spdx.org/licenses/ too.

The parts under the LGPL are unchanged, and are files of their own that may be replaced.

"""


@dataclass(frozen=True)
class Part:
    name: str
    version: str
    licence: str
    texts: dict[str, bytes]
    built_in: tuple[str, ...] = ()


def of_packages(packages: Path) -> Iterator[Part]:
    for folder in sorted(packages.glob("*.dist-info")):
        about = PathDistribution(folder).metadata.json
        name, version = str(about["name"]), str(about["version"])
        stated = str(about.get("license_expression") or about.get("license", "")).strip()
        named = (path for path in folder.rglob("*") if _LICENCE.search(_flat(path, folder)))
        texts = {_flat(p, folder): p.read_bytes() for p in sorted(named) if p.is_file()}
        if not texts and stated.count("\n") > 10:
            texts = {"LICENSE.txt": stated.encode("utf-8")}
        classed = (c for c in about.get("classifier", ()) if c.startswith("License ::"))
        title = stated.partition("\n")[0] if "\n" not in stated else ""
        title = title or ", ".join(line.rpartition(":: ")[2] for line in classed)
        built_in = (*_compiled_in(folder), *_BUILT_IN_FONTS.get(name, ()))
        yield Part(name, version, title, texts or _from_source(name, version), built_in)


def _flat(path: Path, folder: Path) -> str:
    return "-".join(path.relative_to(folder).parts).removeprefix("licenses-")


def _compiled_in(dist_info: Path) -> list[str]:
    """The Rust libraries that a wheel's bill of materials lists."""
    parts = set()
    for path in dist_info.glob("sboms/*.json"):
        for part in json.loads(path.read_bytes()).get("components", ()):
            if part.get("purl", "").startswith("pkg:cargo/") and part.get("scope") != "excluded":
                terms = ", ".join(one.get("expression", "") for one in part.get("licenses", ()))
                author = f" ({part['author']})" if part.get("author") else ""
                parts.add(f"{part['name']} {part['version']}{author}: {terms}")
    return sorted(parts)


def _from_source(name: str, version: str) -> dict[str, bytes]:
    """pyserial's wheel leaves its licence out."""
    with TemporaryDirectory() as scratch:
        pip(
            *("download", "--no-deps", "--no-binary", name, "-d", scratch, f"{name}=={version}"),
            purpose=f"fetch the licence of {name}, which is not in its wheel",
        )
        with tarfile.open(next(Path(scratch).iterdir())) as archive:
            top = (member for member in archive if member.name.count("/") == 1)
            found = {m.name.partition("/")[2]: archive.extractfile(m) for m in top}
            return {key: f.read() for key, f in found.items() if f and _LICENCE.search(key)}


def of_python(python: WindowsPython, taken: Iterable[Path]) -> Iterator[Part]:
    """python.org's one text covers the libraries that it comes with. conda keeps each apart."""
    texts = {path.name: path.read_bytes() for path in python.folder.glob("LICENSE*.txt")}
    yield Part("Python", "{}.{}".format(*python.version), "PSF-2.0", texts)
    names = {path.relative_to(python.folder).as_posix() for path in taken}
    for record in sorted(python.folder.glob("conda-meta/*.json")):
        about = json.loads(record.read_bytes())
        owned = {name.replace("\\", "/") for name in about["files"]}
        if about["name"] == "python" or not names & owned:
            continue
        kept = Path(about.get("extracted_package_dir", ""), "info", "licenses")
        plain = (p for p in kept.rglob("*") if p.suffix.lower() not in (".rtf", ".docx"))
        texts = {_flat(path, kept): path.read_bytes() for path in plain if path.is_file()}
        if about["license"] == "blessing":
            texts = texts or {"NOTICE.txt": b"SQLite is in the public domain.\n"}
        yield Part(about["name"], about["version"], about["license"], texts)


def write(parts: Iterable[Part], folder: Path) -> None:
    rows = []
    for part in sorted(parts, key=lambda part: part.name.lower()):
        if not part.texts:
            raise BuildError(
                f"No licence was found for {part.name}. If it came from conda, "
                "make that Python again: its licences are in conda's package cache."
            )
        (folder / part.name).mkdir(parents=True)
        listed = {"built-in.txt": "\n".join(part.built_in).encode()} if part.built_in else {}
        for name, text in (part.texts | listed).items():
            # Windows opens a file by its ending.
            (folder / part.name / f"{name.removesuffix('.txt')}.txt").write_bytes(text)
        rows.append(f"{part.name:28} {part.version:14} {part.licence or 'see its folder'}\n")
    (folder / "README.txt").write_text(_INTRODUCTION + "".join(rows), encoding="utf-8")


def add_standard_texts(folder: Path) -> None:
    lists = "\n".join(path.read_text(encoding="utf-8") for path in folder.glob("*/built-in.txt"))
    terms = " ".join(line.rpartition(": ")[2] for line in lists.splitlines())
    (target := folder / "standard-texts").mkdir()
    for name in {*re.findall(r"[\w.-]+", terms), *_ALWAYS_GIVEN}:
        if (text := Path(str(files("spdx")), "data", f"{name}.txt")).is_file():
            shutil.copyfile(text, target / text.name)

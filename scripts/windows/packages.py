"""The installed packages, without what the product never loads."""

import ast
import re
import shutil
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

from .runtime import compiled

_NEVER_LOADED = (
    *("*.pyi", "*.pxd", "*.pyx", "*.pxi", "*.c", "*.h", "*.cpp", "*.f90", "*.lib", "*.a", "*.pdb"),
    *("*.whl", "py.typed", "__pycache__", "__pyinstaller", "_pyinstaller"),
    "interpolatable*.py",  # A font designer's tool in fontTools, which would keep half of scipy.
)
_INSTALLERS_LEAVINGS = (
    *("bin", "Scripts", "share", "include", ".lock", "numpy/_core/include"),
    # They name the computer that built the folder, or files that are gone.
    *("*.dist-info/direct_url.json", "*.dist-info/RECORD", "*.dist-info/uv_*.json"),
    # The licences have a folder of their own, with shorter paths.
    *("*.dist-info/licenses", "*.dist-info/sboms"),
)
# Each of these goes, as does each part of scipy, unless something that stays imports it.
# numpy.f2py must stay: scipy loads it with “from numpy import *”.
_SPARE = (
    *("numpy.distutils", "numpy.random._examples", "jsonschema.benchmarks"),
    *("scipy._lib.cobyqa", "scipy._lib.pyprima", "scipy.special._precompute"),
    *("fontTools.cu2qu", "fontTools.qu2cu", "fontTools.feaLib", "fontTools.voltLib"),
    *("fontTools.ufoLib", "fontTools.mtiLib", "fontTools.svgLib", "fontTools.merge"),
)
_LOCALES = re.compile(r"(root|en|en_US|en_US_POSIX|zh.*)\.dat")
_PRODUCT = "bsfield"


def trim(packages: Path) -> None:
    doomed = [path for pattern in _INSTALLERS_LEAVINGS for path in packages.glob(pattern)]
    doomed += [path for pattern in _NEVER_LOADED for path in packages.rglob(pattern)]
    locales = packages.glob("babel/locale-data/*.dat")
    doomed += [path for path in locales if not _LOCALES.fullmatch(path.name)]
    for path in doomed:
        _remove(path)
    tests = {_module(path, packages) for path in packages.rglob("tests")}
    parts_of_scipy = {
        _module(p.parent, packages) for p in packages.glob("scipy/[a-z]*/__init__.py")
    }
    for name in unimported({*_SPARE, *tests, *parts_of_scipy}, packages):
        _remove(packages.joinpath(*name.split(".")))


def unimported(candidates: set[str], packages: Path) -> set[str]:
    """Those that nothing else imports: the product at all, or a library as it is loaded."""
    spare = set(candidates)
    waiting = [path for path in packages.rglob("*.py") if path.name != "conftest.py"]
    last_names = "|".join({re.escape(name.rpartition(".")[2]) for name in spare})
    mention = re.compile(rf"\b(?:{last_names})\b".encode())
    while True:
        staying = {path for path in waiting if not _within([_module(path, packages)], spare)}
        waiting = [path for path in waiting if path not in staying]
        suspects = (path for path in staying if mention.search(path.read_bytes()))
        used = _within((name for path in suspects for name in _imports(path, packages)), spare)
        if not used:
            return spare
        spare -= used


def _within(modules: Iterable[str], packages: set[str]) -> set[str]:
    """Those of `packages` that hold any of the modules."""
    split = (module.split(".") for module in modules)
    return packages & {".".join(parts[: n + 1]) for parts in split for n in range(len(parts))}


def _module(path: Path, packages: Path) -> str:
    return ".".join(path.relative_to(packages).with_suffix("").parts)


def _imports(path: Path, packages: Path) -> Iterator[str]:
    module = _module(path, packages)
    with warnings.catch_warnings(action="ignore"):
        nodes: list[ast.AST] = [ast.parse(path.read_bytes())]
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = module.split(".")[: -node.level] if node.level else []
            base += [node.module] if node.module else []
            yield from (".".join([*base, alias.name]) for alias in node.names)
        elif isinstance(node, ast.Attribute) and module.startswith(_PRODUCT):
            yield ast.unparse(node)  # After “import scipy”, scipy.io loads itself.
        elif module.startswith(_PRODUCT) or not isinstance(node, ast.FunctionDef):
            nodes += ast.iter_child_nodes(node)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def compile_all(packages: Path, tag: str) -> None:
    """The folder may be read-only, and then every start would compile it all again."""
    with warnings.catch_warnings(action="ignore"):
        for path in sorted(packages.rglob("*.py")):
            cached = path.parent / "__pycache__" / f"{path.stem}.{tag}.pyc"
            compiled(path, path.relative_to(packages).as_posix(), cached)

"""The parts of the Windows folder's build that need neither Wine nor a package index."""

import shutil
from pathlib import Path

import pytest

from scripts.windows import BuildError, folder, manual, packages, start

CHECKOUT = Path(__file__).parents[2]


def put(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    return root


def test_only_what_nothing_loads_is_trimmed(tmp_path):
    files = {
        "bsfield/a.py": "def late():\n    from scipy import fft",
        "scipy/fft/__init__.py": "import scipy.special\ndef rare():\n    import scipy.linalg",
        "scipy/special/__init__.py": "",
        "scipy/special/tests/test_a.py": "import scipy.optimize",
        "scipy/linalg/__init__.py": "",
        "scipy/optimize/__init__.py": "",
    }
    packages.trim(put(tmp_path, files))
    left = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.py")}
    assert left == set(list(files)[:3])


def test_a_newer_folder_copied_over_starts_without_what_it_has_dropped(tmp_path):
    older = put(tmp_path / "laptop/program/new", {"a.py": "1", "dropped.toml": ""})
    folder.seal(older, "1.0")
    newer = folder.seal(put(tmp_path / "stick/program/new", {"a.py": "2"}), "1.0")
    shutil.copytree(tmp_path / "stick", tmp_path / "laptop", dirs_exist_ok=True)
    started = tmp_path / "laptop/program" / newer.name
    assert f"program\\{newer.name}\\" in (tmp_path / "laptop/bsfield.cmd").read_text("ascii")
    assert not (started / "dropped.toml").exists()
    assert start.trouble_with(started) is None
    (started / "a.py").write_text("", encoding="ascii")
    assert "a.py is missing or damaged" in start.trouble_with(started)


def test_names_that_differ_only_by_case_stop_the_build(tmp_path):
    put(tmp_path, {"Lib/a.py": "", "lib/b.py": ""})
    if len(list(tmp_path.iterdir())) == 1:
        pytest.skip("this file system cannot hold both")
    with pytest.raises(BuildError, match="Lib, lib"):
        folder.require_distinct_names(tmp_path)


def test_each_guide_is_one_page_with_its_pictures(tmp_path):
    manual.write_manual(CHECKOUT, tmp_path)
    for name in ("first-inspection.html", "first-inspection.zh-TW.html"):
        page = (tmp_path / name).read_text(encoding="utf-8")
        assert page.count('src="data:image/png') == 3
        assert 'href="manual/full-load.html"' in page

import re
from datetime import date
from pathlib import Path

import pytest

from bsfield import api

PAGE = (Path(__file__).parents[1] / "docs/api.md").read_text(encoding="utf-8")


def test_example_in_the_manual_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], {})
    assert capsys.readouterr().out.endswith("of 0.35 mW/cm²: pass\nSite: clarify\n")
    assert "A-700" in (tmp_path / "roof.csv").read_text(encoding="utf-8-sig")
    assert [point.spot.name for point in api.read_points("roof.bsjob", "DEMO-001")] == ["P1"]


def test_manual_names_all_that_is_public():
    assert [name for name in api.__all__ if f"`{name}" not in PAGE] == []


def test_real_fsh_trace_is_judged(samples):
    site, kit = (
        api.read_site(samples / "example/site.toml"),
        api.read_kit(samples / "example/kit.toml"),
    )
    files = [samples / "traces/rs-fsh8-gsm-umts-900-downlink.csv"]
    point = api.analyse(files, site, kit)
    assert point.total_mw_cm2 == pytest.approx(1.03e-10, rel=0.01)
    assert point.verdict == "clarify"
    with pytest.raises(api.InvalidKitError):
        api.analyse(files, site, kit, on=date(2099, 1, 1))

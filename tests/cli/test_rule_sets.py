"""Another text of the regulation is a folder of figures, and no code."""

import pytest
from pypdf import PdfReader

from bsfield.rules import rule_set
from tests.cli.commands import site, write
from tests.rule_sets import amended

STRICTER = {
    "exposure": [("limit_mw_cm2 = 0.35", "limit_mw_cm2 = 0.2")],
    "eirp": [("limit_dbm = 57", "limit_dbm = 55")],
    "checklist": [("resistance_ohm = 15", "resistance_ohm = 10")],
    "sampling": [("normal = { sample = 8,", "normal = { sample = 5,")],
}


@pytest.fixture
def enacted(tmp_path, monkeypatch):
    """Install it beside the draft."""

    def install():
        folders = tmp_path / "regulation"
        amended(folders / "draft", about=[])
        amended(folders / "enacted", **STRICTER)
        monkeypatch.setattr(rule_set, "FOLDERS", folders)

    return install


def verdicts(run, analyse, job):
    """0.238 mW/cm², 56 dBm in 5 MHz and 12 Ω lie between the two texts' limits."""
    point = analyse("P1", site(768, 1840), job=job, level_dbm=-3)["json"]
    eirp = run(f"eirp --job {job} --carrier 768 --read 61.56dBm")["json"]
    earth = run(
        f"checklist facts {job} earthing single_point=yes shared_with_lightning=no resistance=12"
    )
    write("list.csv", "number,name\n" + "".join(f"X{n},x\n" for n in range(20)))
    lot = run(f"lot import {job} list.csv --applicant X")["json"]
    return (
        point["verdict"],
        eirp["verdict"],
        earth["json"]["proposed"],
        lot["sample"],
        point["rule_set"],
    )


def test_new_jobs_take_the_new_text_and_old_ones_keep_theirs(run, analyse, enacted):
    draft = "pass", "pass", "pass", 8, "公眾電信網路基地臺審驗技術規範（草案）"
    assert verdicts(run, analyse, "old.bsjob") == draft
    enacted()
    assert verdicts(run, analyse, "new.bsjob") == (
        "fail",
        "fail",
        "fail",
        5,
        "公眾電信網路基地臺審驗技術規範",
    )
    assert verdicts(run, analyse, "old.bsjob") == draft
    assert [run(f"verify {job}.bsjob")["status"] for job in ("old", "new")] == [0, 0]
    assert "different rules" in run("merge old.bsjob --out new.bsjob")["told"]
    assert run("lot plan --size 20 --rules draft")["json"]["sample"] == 8


def test_job_keeps_its_rules_where_their_folder_is_changed_or_gone(run, analyse, tmp_path):
    folder = amended(tmp_path / "ours", **STRICTER)
    analyse("P1", site(768, 1840), level_dbm=-3, more="--rules ours")
    (folder / "exposure.toml").unlink()
    assert (run("show a.bsjob")["json"]["verdict"], run("verify a.bsjob")["status"]) == ("fail", 0)
    assert run("report a.bsjob --out a.pdf")["status"] == 0
    assert "700MHz:0.2mW" in "".join(PdfReader("a.pdf").pages[2].extract_text().split())


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (("limit_dbm = 57", ""), "eirp.limit_dbm"),
        (("= 57", '= "57"'), "eirp.limit_dbm"),
        (("= 57", "="), "eirp.toml"),
    ],
)
def test_folder_with_a_fault_is_refused_by_name(run, tmp_path, change, told):
    amended(tmp_path / "ours", eirp=[change])
    refusal = run("lot plan --size 5 --rules ours")
    assert (refusal["status"], told in refusal["told"]) == (2, True)


@pytest.mark.parametrize("option", ["--rules nowhere", "--role boss"])
def test_unknown_rules_and_roles_are_refused(run, option):
    assert run(f"lot plan --size 5 {option}")["status"] == 2

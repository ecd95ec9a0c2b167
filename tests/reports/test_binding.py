"""A lot is typeset a few sites at a time, and still reads as one document."""

import threading

import pytest
from pypdf import PdfReader

from bsfield.reports import typeset
from bsfield.reports.report import write_report
from tests.reports import jobs
from tests.reports.reading import squeezed

SITES = ("甲 (1 0 R", "S-2", "S-3")


@pytest.fixture
def three(job):
    for site_id in SITES:
        job.put_site(jobs.small_site(site_id))
    return job


@pytest.mark.parametrize("batch_bytes", [1, 10**9])
def test_each_site_has_its_own_numbers_and_bookmark(three, tmp_path, monkeypatch, batch_bytes):
    monkeypatch.setattr(typeset, "_BATCH_BYTES", batch_bytes)
    told = []
    write_report(three, tmp_path / "r.pdf", progress=lambda *step: told.append(step))
    reader = PdfReader(tmp_path / "r.pdf", strict=True)
    each = len(reader.pages) // 3
    for index, page in enumerate(reader.pages):
        text = squeezed(page.extract_text())
        assert f"第{index % each + 1}頁，共{each}頁" in text
        assert f"審驗紀錄·{squeezed(SITES[index // each])}" in text
    assert [mark.title for mark in reader.outline] == [f"附表三 {one} 小站" for one in SITES]
    assert [reader.get_destination_page_number(m) for m in reader.outline] == [0, each, 2 * each]
    assert (told[0], told[-1], told) == ((0, 3), (3, 3), sorted(told))


def test_stopped_report_leaves_no_file_and_no_thread(three, tmp_path, monkeypatch):
    def stop(done, _total):
        if done:
            raise KeyboardInterrupt

    monkeypatch.setattr(typeset, "_BATCH_BYTES", 1)
    with pytest.raises(KeyboardInterrupt):
        write_report(three, tmp_path / "r.pdf", progress=stop)
    assert [path.name for path in tmp_path.glob("*.*")] == ["job.bsjob"]
    assert not [thread for thread in threading.enumerate() if "typesetter" in thread.name]

"""Reads a report back, as its reader would."""

import csv
import re

from pypdf import PdfReader

from bsfield.reports.report import write_report


def squeezed(text):
    return "".join(text.split())


def print_pdf(job, **options):
    """The text of each page, with no white space. A form that runs on counts as one page."""
    path = job.path.with_suffix(".pdf")
    write_report(job, path, **options)
    return pages_of(path)


def pages_of(path):
    pages = []
    for text in (squeezed(page.extract_text()) for page in PdfReader(path).pages):
        pages.append(pages.pop() + text if "（續）" in text[:90] else text)
    return pages


def print_csv(job, **options):
    path = job.path.with_suffix(".csv")
    write_report(job, path, **options)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def results(page):
    """What is ticked under 自評 and 審驗結果, row by row."""
    rows = re.findall("([☐☑]符合[☐☑]不符合)[^☐☑]{0,5}([☐☑]符合[☐☑]不符合(?:[☐☑]待澄清)?)", page)
    return [tuple("".join(re.findall("☑([^☐☑]+)", cell)) for cell in row) for row in rows]

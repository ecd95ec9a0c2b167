"""The passages are found by their place, so the made-up ones must come back as they went in."""

import json
import re
import zipfile
from pathlib import Path

import pytest
import typst
from pylopdf_fonts_zh_tw import sans_path
from pypdf import PdfWriter

from bsfield.errors import InputError
from bsfield.importers.wording import exported, read_wording
from bsfield.model.wording import Passage, Wording
from tests.reports.regulation import GENERAL, SAID, blocks, write_text

_WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
_PDF = """
#set page(width: 170mm, height: HEIGHTmm, margin: 14mm, numbering: "- 1 -", header: [草案])
#set text(font: "Noto Sans TC", lang: "zh")
#for it in json("blocks.json") {
  if type(it) == str { block(it) } else {
    let rows = (table.header(..it.first()), ..it.slice(1).flatten())
    table(columns: (36mm, 22mm, 22mm, 1fr, 22mm), ..rows)
  }
}
"""


def read(path):
    wording, warnings = read_wording(path)
    return dict(wording.passages), [str(warning) for warning in warnings]


def as_xml(paragraph, table, row, cell):
    def text(words):
        return "".join(map(paragraph, words.split("\n")))

    def rows(block):
        return "".join(row.format("".join(cell.format(text(c)) for c in r)) for r in block)

    return "".join(text(b) if isinstance(b, str) else table.format(rows(b)) for b in blocks())


def zipped(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp950"])
def test_text_gives_every_passage(tmp_path, encoding):
    assert read(write_text(tmp_path / "r.txt", encoding=encoding)) == (SAID, [])


def test_docx_gives_its_automatic_numbers_and_not_its_deleted_text(tmp_path):
    def paragraph(words):
        listed = '<w:pPr><w:numPr><w:numId w:val="7"/></w:numPr></w:pPr>' * (words[1:2] == "、")
        words = words[2:] if listed else words
        gone = "<w:del><w:r><w:t>刪掉的字</w:t></w:r></w:del>"
        runs = (f"<w:r><w:t>{part}</w:t></w:r>" for part in (words[:3], words[3:]))
        return f"<w:p>{listed}{gone.join(runs)}</w:p>"

    body = as_xml(paragraph, "<w:tbl>{}</w:tbl>", "<w:tr>{}</w:tr>", "<w:tc>{}</w:tc>")
    numbering = (
        f'<w:numbering {_WORD}><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0">'
        '<w:numFmt w:val="ideographTraditional"/><w:lvlText w:val="%1、"/></w:lvl></w:abstractNum>'
        '<w:num w:numId="7"><w:abstractNumId w:val="0"/></w:num></w:numbering>'
    )
    parts = {"word/document.xml": f"<w:document {_WORD}>{body}</w:document>"}
    assert read(zipped(tmp_path / "r.docx", parts | {"word/numbering.xml": numbering})) == (
        SAID,
        [],
    )


def test_odt_gives_its_automatic_numbers_and_not_its_comments(tmp_path):
    def paragraph(words):
        comment = "<annotation><p>批註</p></annotation>"
        if words[1:2] != "、":
            return f"<p><span>{words[:3]}</span>{comment}{words[3:]}</p>"
        item = f"<list-item><p>{words[2:]}</p></list-item>"
        return f'<list style-name="L" continue-numbering="true">{item}</list>'

    style = (
        '<list-style name="L"><l level="1" num-format="甲, 乙, ..." num-suffix="、"/></list-style>'
    )
    body = as_xml(paragraph, "<table>{}</table>", "<row>{}</row>", "<cell>{}</cell>")
    content = f'<content xmlns="urn:odf">{style}<body>{body}</body></content>'
    assert read(zipped(tmp_path / "r.odt", {"content.xml": content})) == (SAID, [])


@pytest.mark.parametrize("height_mm", [297, 131, 118, 104])
def test_pdf_gives_the_same_wherever_its_pages_end(tmp_path, height_mm):
    (tmp_path / "blocks.json").write_text(json.dumps(blocks()), encoding="utf-8")
    (tmp_path / "r.typ").write_text(_PDF.replace("HEIGHT", str(height_mm)), encoding="utf-8")
    fonts = typst.Fonts(include_system_fonts=False, font_paths=[Path(sans_path()).parent])
    typst.compile(tmp_path / "r.typ", tmp_path / "r.pdf", font_paths=fonts)
    assert read(tmp_path / "r.pdf") == (SAID, [])


def test_sentences_that_share_no_word_with_the_earlier_ones_are_found_by_their_place(tmp_path):
    later = SAID | {item: f"第{n}句全新的話。" for n, item in enumerate(GENERAL)}
    assert read(write_text(tmp_path / "r.txt", later)) == (later, [])


def test_items_that_were_added_dropped_or_moved_never_take_anothers_place(tmp_path):
    order = [*GENERAL[:2], "新增的一項。", *GENERAL[2:4], *reversed(GENERAL[5:])]
    found, (warning,) = read(write_text(tmp_path / "r.txt", order=order))
    dropped = (Passage.CLEARANCE, Passage.CLEARANCE_INDOOR)
    assert found == {passage: text for passage, text in SAID.items() if passage not in dropped}
    assert "新增的一項" in warning


def test_text_that_is_cut_short_gives_only_whole_passages(tmp_path):
    path = write_text(tmp_path / "r.txt")
    text = path.read_text(encoding="utf-8")
    for end in range(text.index("(2/4)"), len(text), 7):
        path.write_text(text[:end], encoding="utf-8")
        found, warnings = read(path)
        assert found.items() <= SAID.items() or warnings


def test_exported_file_reads_back_with_its_corrections(tmp_path):
    odd = SAID | {Passage.WIND: '引號"""與\\斜線。'}
    text = exported.written(Wording(tuple(odd.items())))
    path = tmp_path / "wording.txt"
    path.write_text(text.replace("芒果", "木瓜").replace(SAID[Passage.SKETCH], ""), "utf-8-sig")
    found = read(path)[0]
    assert found[Passage.CLEARANCE] == "正前方十五公尺有一棵木瓜樹。"
    assert (found[Passage.WIND], len(found)) == (odd[Passage.WIND], len(SAID) - 1)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("沒有附表的文章".encode(), "holds no passage"),
        (b"", "is empty"),
        (b"%PDF-1.7 cut", "is damaged"),
        (b"PK\x03\x04 cut", "is damaged"),
        (b"\xd0\xcf\x11\xe0", "Save it as DOCX"),
        (b'[passages]\nwnid = "x"', "“wnid” is no passage"),
        (b"[passages]\nwind = 15", "takes a text"),
        (b'[passages]\nwind = "x', "quotation marks"),
    ],
)
def test_other_files_are_refused_with_the_reason(tmp_path, content, said):
    (tmp_path / "r").write_bytes(content)
    with pytest.raises(InputError, match=said):
        read_wording(tmp_path / "r")


@pytest.mark.parametrize(("password", "said"), [("", "may be a scan"), ("x", "password")])
def test_pdf_with_no_text_to_read_says_why(tmp_path, password, said):
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    writer.encrypt(password, "owner", algorithm="RC4-128")
    writer.write(tmp_path / "r.pdf")
    with pytest.raises(InputError, match=said):
        read_wording(tmp_path / "r.pdf")


def test_real_regulation_gives_every_passage_and_none_is_in_the_project(samples):
    path = samples.parent / "regulation.zh-TW.txt"
    found, warnings = read(path)
    assert (list(found), warnings) == (list(Passage), [])
    source = re.sub(r"\s|<[^>]*>", "", path.read_text(encoding="utf-8"))
    assert all("".join(text.split()) in source for text in found.values())
    root = Path(__file__).parents[2]
    files = [p for top in ("bsfield", "docs", "tests") for p in (root / top).rglob("*.*")]
    ours = "".join(p.read_text("utf-8") for p in files if p.suffix in (".py", ".po", ".md"))
    sentences = {s for text in found.values() for s in re.split("[。\n]", text) if len(s) > 11}
    assert [sentence for sentence in sentences if sentence in ours] == []

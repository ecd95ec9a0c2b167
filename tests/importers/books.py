"""One table in each workbook format. A cell is text, a number, or `Shown`."""

import zipfile
from html import escape
from typing import NamedTuple

import xlsxwriter
import xlwt


class Shown(NamedTuple):
    value: float
    code: str
    text: str


def xlsx(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, Shown):
                    sheet.write(r, c, cell.value, book.add_format({"num_format": cell.code}))
                else:
                    sheet.write(r, c, cell)


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, change(text))
    return path


def strict(path, rows):
    xlsx(path, rows)
    old, new = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    for part in ("spreadsheetml/{}main", "officeDocument/{}relationships"):
        rewritten(path, lambda t, p=part: t.replace(old + p.format("2006/"), new + p.format("")))


def xls(path, rows):
    book = xlwt.Workbook(style_compression=2)
    sheet = book.add_sheet("S")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if isinstance(cell, Shown):
                sheet.write(r, c, cell.value, xlwt.easyxf(num_format_str=cell.code))
            elif cell is not None:
                sheet.write(r, c, xlwt.Formula(cell[1:]) if str(cell)[:1] == "=" else cell)
    book.save(path)


def _text(cell):
    return escape(cell.text if isinstance(cell, Shown) else "" if cell is None else str(cell))


def ods_of(path, tables, styles=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}>{styles}<office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_rows(rows):
    def one(cell):
        if cell is None:
            return "<table:table-cell/>"
        if str(cell).startswith("="):
            return f'<table:table-cell table:formula="of:{cell}"/>'
        value = cell.value if isinstance(cell, Shown) else cell
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        lines = "".join(f"<text:p>{line}</text:p>" for line in _text(cell).split("\n"))
        return f"<table:table-cell office:value-type={kind}>{lines}</table:table-cell>"

    return "".join(f"<table:table-row>{''.join(map(one, row))}</table:table-row>" for row in rows)


def ods(path, rows):
    """With the empty million rows that LibreOffice ends a formatted sheet with."""
    rest = (
        '<table:table-row table:number-rows-repeated="1040000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    ods_of(path, f'<table:table table:name="S">{ods_rows(rows)}{rest}</table:table>')


def html(path, rows):
    def one(cell):
        number = f' x:num="{cell.value}"' if isinstance(cell, Shown) else ""
        return f"<td{number}>" + _text(cell).replace("\n", "<br>")

    body = "\n".join("<tr>" + "".join(map(one, row)) for row in rows)
    path.write_text(f"<style>td {{}}</style><h1>Export</h1><table>{body}</table>", encoding="utf-8")


def excel_xml(path, rows):
    codes = list({cell.code for row in rows for cell in row if isinstance(cell, Shown)})

    def one(cell):
        if isinstance(cell, Shown):
            data = f'<Data ss:Type="Number">{cell.value}</Data>'
            return f'<Cell ss:StyleID="s{codes.index(cell.code)}">{data}</Cell>'
        kind = "Number" if isinstance(cell, int | float) else "String"
        return f'<Cell><Data ss:Type="{kind}">{_text(cell)}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    styles = "".join(
        f'<Style ss:ID="s{n}"><NumberFormat ss:Format="{escape(code)}"/></Style>'
        for n, code in enumerate(codes)
    )
    table = "".join(f"<Row>{''.join(map(one, row))}</Row>" for row in rows)
    path.write_text(
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>{styles}'
        f'</Styles><Worksheet ss:Name="S"><Table>{table}</Table></Worksheet></Workbook>',
        encoding="utf-8",
    )


WRITERS = (xlsx, strict, xls, ods, html, excel_xml)

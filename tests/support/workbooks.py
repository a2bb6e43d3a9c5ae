"""Workbooks as Excel and LibreOffice store them, written by hand after ECMA-376 and OpenDocument."""

import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
BUILT_IN = {"General": 0, "0%": 9, "0.00%": 10, "d-mmm": 16, "mmm-yy": 17, "h:mm": 20, "[h]:mm:ss": 46}


class Cell(NamedTuple):
    value: object
    format: str = "General"
    formula: str = ""


def _links(targets):
    links = (f'<Relationship Id="r{n}" Type="{KINDS}/{kind}" Target="{to}"/>' for n, (kind, to) in enumerate(targets))
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{"".join(links)}</Relationships>'


def write_xlsx(path, sheets, hidden=(), merged=(), inline=False, options=""):
    """`sheets` has rows per name. A cell is a number, a text, None or a `Cell`."""
    strings, formats, parts = {}, {"General": 0}, {}

    def written(cell, address):
        value, code, formula = cell if isinstance(cell, Cell) else Cell(cell)
        start = f'<c r="{address}" s="{formats.setdefault(code, len(formats))}"'
        if formula:
            kind = ' t="str"' if isinstance(value, str) else ""
            return f"{start}{kind}><f>{escape(formula)}</f><v>{'' if value is None else value}</v></c>"
        if isinstance(value, str) and inline:
            return f'{start} t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is></c>'
        if isinstance(value, str):
            return f'{start} t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        return f"{start}/>" if value is None else f"{start}><v>{value:.17g}</v></c>"

    merges = "<mergeCells>" + "".join(f'<mergeCell ref="{ref}"/>' for ref in merged) + "</mergeCells>"
    for number, rows in enumerate(sheets.values()):
        data = "".join(
            f'<row r="{r}">' + "".join(written(cell, f"{chr(65 + c)}{r}") for c, cell in enumerate(row)) + "</row>"
            for r, row in enumerate(rows, 1)
            if row
        )
        parts[f"xl/worksheets/sheet{number + 1}.xml"] = (
            f"<worksheet {MAIN}><sheetData>{data}</sheetData>{merges if merged else ''}</worksheet>"
        )
    listed = "".join(
        f'<sheet name="{name}" sheetId="{n + 1}" state="{"hidden" if name in hidden else "visible"}" r:id="r{n}"/>'
        for n, name in enumerate(sheets)
    )
    ids = {code: BUILT_IN.get(code, 164 + n) for n, code in enumerate(formats)}
    own = "".join(f'<numFmt numFmtId="{n}" formatCode={quoteattr(code)}/>' for code, n in ids.items() if n >= 164)
    styles = "".join(f'<xf numFmtId="{n}"/>' for n in ids.values())
    others = [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
    sheet_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
    parts = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        + "".join(f'<Override PartName="/{part}" ContentType="{sheet_type}"/>' for part in parts)
        + "</Types>",
        "_rels/.rels": _links([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _links([*(("worksheet", part[3:]) for part in parts), *others]),
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{KINDS}"><sheets>{listed}</sheets>{options}</workbook>',
        "xl/styles.xml": f"<styleSheet {MAIN}><numFmts>{own}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>",
        "xl/sharedStrings.xml": f"<sst {MAIN}>"
        + "".join(f'<si><t xml:space="preserve">{escape(text)}</t></si>' for text in strings)
        + "</sst>",
    } | parts
    return _zipped(path, parts)


def write_ods(path, tables):
    """`tables` is the XML of the sheets. The style `hidden` hides one."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    style = '<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>'
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{style}</office:automatic-styles>"
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>"
    )
    return _zipped(path, {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def _zipped(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path

"""A workbook as Excel saves it: shared strings, styles, a formula, a name, and a list of its formulas."""

import zipfile

from .cases import ROW

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def links(*pairs):
    each = (f'<Relationship Id="rId{n}" Type="{LINK}/{kind}" Target="{to}"/>' for n, (kind, to) in enumerate(pairs, 1))
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(each)}</Relationships>'


def users_workbook(path, second="sommen", protection="", extra=None):
    """Its first sheet, `invoer`, is a piping table; the second sums it."""
    letters = [chr(ord("A") + number) for number in range(len(ROW))]
    header = "".join(f'<c r="{letter}1" t="s" s="1"><v>{n}</v></c>' for n, letter in enumerate(letters))
    values = "".join(f'<c r="{letter}2"><v>{value}</v></c>' for letter, value in zip(letters, ROW.values()))
    types = {"workbook": "sheet.main", "styles": "styles", "sharedStrings": "sharedStrings", "calcChain": "calcChain"}
    types |= {"worksheets/sheet1": "worksheet", "worksheets/sheet2": "worksheet"}
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        + "".join(f'<Override PartName="/xl/{n}.xml" ContentType="{KIND}.{t}+xml"/>' for n, t in types.items())
        + "</Types>",
        "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINK}">{protection}<sheets>'
        f'<sheet name="invoer" sheetId="1" r:id="rId1"/><sheet name="{second}" sheetId="4" r:id="rId2"/></sheets>'
        '<definedNames><definedName name="eerste">invoer!$A$2</definedName></definedNames></workbook>',
        "xl/_rels/workbook.xml.rels": links(
            *(("worksheet", f"worksheets/sheet{n}.xml") for n in (1, 2)),
            *((name, f"{name}.xml") for name in ("styles", "sharedStrings", "calcChain")),
        ),
        "xl/worksheets/sheet1.xml": f'<worksheet xmlns="{MAIN}"><cols><col min="1" max="3" width="24"/></cols>'
        f'<sheetData><row r="1">{header}</row><row r="2">{values}</row></sheetData></worksheet>',
        "xl/worksheets/sheet2.xml": f'<worksheet xmlns="{MAIN}"><sheetData><row r="1">'
        '<c r="A1" s="1"><f>COUNT(invoer!A2:B2)</f><v>2</v></c></row></sheetData></worksheet>',
        "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}">{"".join(f"<si><t>{name}</t></si>" for name in ROW)}</sst>',
        "xl/styles.xml": f'<styleSheet xmlns="{MAIN}"><fonts><font/><font><b/></font></fonts>'
        "<fills><fill><patternFill/></fill></fills><borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
        '<cellXfs><xf numFmtId="0"/><xf numFmtId="0" fontId="1"/></cellXfs></styleSheet>',
        "xl/calcChain.xml": f'<calcChain xmlns="{MAIN}"><c r="A1" i="4"/></calcChain>',
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in (parts | (extra or {})).items():
            archive.writestr(name, text)
    return path


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}

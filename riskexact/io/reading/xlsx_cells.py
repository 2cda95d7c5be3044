"""The cells of an xlsx sheet that calamine's values misrepresent.

It gives an error such as #REF!, and a formula that was never calculated, as an empty cell; and it gives 3% as a
bare 0.03, which a header such as "q (%)" would divide by 100 again. A format may also just append % or ‰, so that 0.5
is shown as 0.5%.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree

UNCALCULATED = "= a formula that was never calculated"
_BUILT_IN_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?(?<!/)>([^<]+)")
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def cells_as_shown(data: bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """The row and column of each such cell, from 0, and its text. Nothing for a workbook of another format."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (path := _sheet_path(archive, sheet)) is None:
            return
        percent_styles, xml = _percent_styles(archive), archive.read(path)
    if not (percent_styles or re.search(rb"""t=["']e["']""", xml) or _FORMULA.search(xml)):
        return
    for cell in _CELL.finditer(xml):
        attributes, value = dict(_ATTRIBUTE.findall(cell[1])), _VALUE.search(cell[2])
        kind = attributes.get(b"t", b"n")
        if kind == b"e":
            text = value[1].decode() if value else "#N/A"
        elif kind == b"n" and value and attributes.get(b"s") in percent_styles:
            text = _as_parts(float(value[1]), *percent_styles[attributes[b"s"]])
        elif kind == b"n" and not value and _FORMULA.search(cell[2]):
            text = UNCALCULATED
        else:
            continue
        if place := re.fullmatch(rb"([A-Z]{1,3})([0-9]{1,7})", attributes.get(b"r", b"")):
            column = sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(place[1])))
            yield int(place[2]) - 1, column - 1, text


def _as_parts(value: float, shift: int, symbol: str) -> str:
    """With no decimal mark, so that it says nothing about the marks in typed cells."""
    sign, digits, exponent = Decimal(f"{value:.15g}").as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{int(exponent) + shift}{symbol}"


def _part(archive: zipfile.ZipFile, path: str) -> ElementTree.Element:
    return ElementTree.fromstring(archive.read(path) if path in archive.namelist() else "<missing/>")


def _sheet_path(archive: zipfile.ZipFile, name: str) -> str | None:
    sheets = (sheet for sheet in _part(archive, "xl/workbook.xml").iterfind(".//{*}sheet") if sheet.get("name") == name)
    keys = [value for sheet in sheets for key, value in sheet.items() if key.endswith("}id")]
    for relation in _part(archive, "xl/_rels/workbook.xml.rels"):
        path = posixpath.normpath(posixpath.join("/xl", relation.get("Target", ""))).lstrip("/")
        if relation.get("Id") in keys and path in archive.namelist():
            return path
    return None


def _percent_styles(archive: zipfile.ZipFile) -> dict[bytes, tuple[int, str]]:
    """For each style that shows % or ‰, the places by which it moves the decimal point, and that sign."""
    styles = _part(archive, "xl/styles.xml")
    codes = _BUILT_IN_PERCENT_FORMATS | {
        custom.get("numFmtId", ""): custom.get("formatCode", "") for custom in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    found = {}
    for i, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = re.sub(r"[_*].", "", codes.get(style.get("numFmtId", ""), ""))
        if symbol := re.search("[%‰]", code):
            # In quotes or after a backslash, a percent sign does not multiply.
            found[b"%d" % i] = (2, "%") if "%" in re.sub(r'"[^"]*"|\\.', "", code) else (0, symbol[0])
    return found

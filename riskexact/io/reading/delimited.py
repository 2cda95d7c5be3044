"""Text files: their encoding, and their rows at each separator that they might use."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from riskexact.errors import InputError
from riskexact.io.reading.grid import Grid, Row
from riskexact.io.reading.options import ReadOptions

# The space comes last, as any title splits at it.
SEPARATORS = (",", ";", "\t", "|", " ")
# UTF-32's little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_SAMPLE = 4096


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("riskexact-cp1252", _as_cp1252)


def decoded(data: bytes, source: str, options: ReadOptions) -> str:
    """By the byte-order mark; else as UTF-8, and any byte that is not UTF-8 as cp1252."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = marked or options.encoding or _unmarked_utf16(data[:_SAMPLE]) or "utf-8"
    is_lenient = encoding.startswith("utf-8") and options.encoding is None
    try:
        return data.decode(encoding, "riskexact-cp1252" if is_lenient else "strict")
    except UnicodeError as error:
        advice = f"{options.spelled('encoding', 'NAME')} names its encoding"
        raise InputError(f"{source} is damaged, or is not in {encoding} ({error}): {advice}") from None


def text_grids(text: str, source: str) -> list[Grid]:
    # DOS ends a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if len(_CONTROL.findall(text, 0, _SAMPLE)) > max(4, min(len(text), _SAMPLE) // 20):
        raise InputError(f"{source} is neither text nor a workbook: save it as CSV or xlsx")
    declared = _DECLARATION.match(text)
    # As bytes it is a quarter of the size of a StringIO.
    data = text[declared.end() if declared else 0 :].encode("utf-8", "replace")
    separators = [declared[1]] if declared else SEPARATORS
    return [Grid(source, partial(_rows, data, separator, source), separator) for separator in separators]


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    return None if abs(even - odd) <= len(sample) // 4 else "utf-16-be" if even > odd else "utf-16-le"


def _rows(data: bytes, separator: str, source: str) -> Iterator[tuple[int, Row]]:
    # One cell may hold a severity with thousands of amounts. The limit is global, so it is only ever raised.
    if csv.field_size_limit() < len(data):
        csv.field_size_limit(min(len(data), 2**31 - 1))
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}, line {line}: {error}") from None

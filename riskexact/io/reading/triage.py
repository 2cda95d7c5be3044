"""Which rows are data. Any other that is not blank is either left out with a warning, or is a problem."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain

from riskexact.io.reading.grid import Row, quoted, text_of
from riskexact.io.reading.header import Header, Layout
from riskexact.io.reading.names import key, power_of_ten
from riskexact.io.reading.numerals import is_numeral
from riskexact.io.reading.remarks import Remarks
from riskexact.io.reading.totals import LABEL_WORDS, TOTALS_LEFT_OUT, Label, label_of, statistic_of

RULE = re.compile(r"(?=.*[-=_]{3})[-=_:+|\s]*|(?:```|~~~)\w*")
_SUSPECT_PARTS = ("\n", "\r", "\ufeff", "#", "---", "===", *LABEL_WORDS)
SPLIT_NUMBER = re.compile(r"\D*[0-9]{1,3},[0-9]{3}(?:\.[0-9]+)?\D*|0,[0-9]+%?")
"""Two cells that may be one number with a comma in it."""
_is_text = str.__instancecheck__


class Triage:
    def __init__(self, header: Header, layout: Layout, remarks: Remarks) -> None:
        self._header, self._layout, self._remarks = header, layout, remarks
        self._keys = {name: key(text) for name, text in header.used_texts(header.names).items()}
        self._last_gap: int | None = None
        self.labels: dict[int, Label] = {}
        """By line, the rows taken for data that have a label such as "Total"."""
        self.hashed: list[int] = []
        """The lines taken for data that begin with #."""

    def are_plain(self, rows: Sequence[Row]) -> bool:
        """A quick test of many rows at once. Those that pass need no closer look."""
        if set(map(len, rows)) != {len(self._header.names)}:
            return False
        columns = list(zip(*rows, strict=True))
        used = {role.name: columns[i] for role, i in self._header.columns.items()}
        if not all(any("" not in used.get(name, [""]) for name in group) for group in self._layout.required):
            return False
        text = f" {' '.join(filter(_is_text, chain.from_iterable(rows))).lower()} "
        name = self._header.names[next(iter(self._header.columns.values()))].lower()
        return not any(map(text.__contains__, (*_SUSPECT_PARTS, f" {name} ")))

    def is_data(self, line: int, row: Row) -> bool:
        filled = [text for cell in row if (text := text_of(cell))]
        if not filled or RULE.fullmatch(" ".join(filled)):
            self._last_gap = line
            return False
        used = self._header.used_texts(row)
        is_complete = all(any(_may_be_value(used.get(name, "")) for name in group) for group in self._layout.required)
        if self._has_swallowed_rows(row):
            self._remarks.problem(line, None, "a quotation mark is not closed, and so takes in the rows below it")
        elif all(key(text) == self._keys[name] for name, text in used.items()):
            self._header_again(line, used)
        elif self._is_comment(filled, row, is_complete):
            self._remarks.happened(line, "left out, as a comment")
        elif (label := label_of(filled)) and not is_complete and (label.is_bare or label_of(used.values())):
            self._remarks.happened(line, TOTALS_LEFT_OUT)
        elif all(map(_is_prose, filled)) and (len(filled) == 1 or self._last_gap == line - 1):
            # Commas split a footnote into cells.
            self._last_gap = line
            self._remarks.happened(line, "left out, as text with no data")
        elif (problem := self._wrong_width(row)) is not None:
            self._remarks.problem(line, None, problem)
        else:
            if label := label or statistic_of(filled):
                self.labels[line] = label
            if _begins_with_hash(row):
                self.hashed.append(line)
            return True
        return False

    def _header_again(self, line: int, used: Mapping[str, str]) -> None:
        for role, i in self._header.columns.items():
            if power_of_ten(used[role.name], role.kind) != power_of_ten(self._header.names[i], role.kind):
                self._remarks.problem(line, i, f"the header is repeated with another unit, {quoted(used[role.name])}")
        self._remarks.happened(line, "left out, as the header again")

    def _is_comment(self, filled: list[str], row: Row, is_complete: bool) -> bool:
        if not _begins_with_hash(row):
            return False
        # In an unused column, #1001 may be the number of a policy.
        is_name = 0 not in self._header.columns.values() and re.match(r"#\w", filled[0]) and len(filled) > 1
        return not is_name and (not is_complete or self._header.grid.separator is not None)

    def _has_swallowed_rows(self, row: Row) -> bool:
        separator, used = self._header.grid.separator, self._header.columns.values()
        for index, cell in enumerate(row if separator is not None else ()):
            if len(lines := re.split("[\r\n]+", cell)) == 1:
                continue
            first, *others = ([text for text in line.split(separator) if text or separator != " "] for line in lines)
            if any(len(fields) > max(used) and any(map(is_numeral, fields)) for fields in others):
                return True
            # Between two ditto marks lies just the rest of one row.
            rest = [i - index for i in used if i > index]
            if rest and len(first) > max(rest) and all(_may_be_value(first[i]) for i in rest):
                return True
        return False

    def _wrong_width(self, row: Row) -> str | None:
        separator, width = self._header.grid.separator, len(self._header.names)
        if separator is None:
            return None
        texts = list(map(text_of, row))
        size = max(i + 1 for i, text in enumerate(texts) if text)
        if separator == " ":
            width -= not self._header.names[-1]
            return None if size == width else f"there are {size} cells, but the header has {width}"
        pairs = (",".join(texts[i : i + 2]) for i in self._header.columns.values())
        if size > width or (len(row) > width and separator == "," and any(map(SPLIT_NUMBER.fullmatch, pairs))):
            advice = ": put quotes around a cell that has a comma in it" * (separator == ",")
            return f"there are {len(row)} cells, but the header has {width}{advice}"
        if size == 1 and re.search(r"[,;\t|]\s*[0-9]", texts[0]) and not is_numeral(texts[0]):
            return f"{quoted(texts[0])} is not separated by {separator!r}, as the header is"
        return None


def _begins_with_hash(row: Row) -> bool:
    """But not with a spreadsheet's #N/A or ####."""
    return (first := text_of(row[0])).startswith("#") and not re.fullmatch(r"#(?:[A-Z][A-Z/0]+[!?]?|#{2,})", first)


def _may_be_value(text: str) -> bool:
    return any(map(str.isdigit, text)) and not label_of([text])


def _is_prose(text: str) -> bool:
    """Not a policy's number such as A17, a law such as "poisson 20", #REF!, or a row with another separator."""
    words = text.split()
    if text.startswith(("#", "=")):
        return False
    if not re.search(r"[^\W\d_]{2}", text) or len(re.findall(r"[,;\t|][0-9]", text)) > 1 or is_numeral(text):
        return False
    return not any(map(str.isdigit, text)) or (len(words) > 1 and (":" in text or not all(map(is_numeral, words[1:]))))

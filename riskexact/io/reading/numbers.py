"""The numbers in a table's columns. One cell such as 0,03 settles what 1.500 means in the others."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from riskexact.errors import InputError, LimitError
from riskexact.io.reading.grid import Cell, quoted, text_of
from riskexact.io.reading.names import Kind
from riskexact.io.reading.numerals import Numeral, parse_numeral
from riskexact.io.reading.records import Column, Records
from riskexact.io.reading.workbook import Computed
from riskexact.model.notation import spaced

_WORD = re.compile(r"[^\s:]+")
_MARK_NAMES = {".": "point", ",": "comma"}


class Numbers:
    def __init__(self, records: Records) -> None:
        self._records = records
        self._numerals: dict[str, Numeral | None] = {}
        self._marks: dict[str, set[str]] = {}
        self._currencies: dict[str, str] = {}
        for name, column in records.columns.items():
            numerals = (_fitted(numeral, column) for cell in column.distinct for numeral in self._numerals_in(cell))
            self._marks[name] = {numeral.mark for numeral in numerals if numeral.mark}

    def converted(self, column: Column, convert: Callable[[Cell], Any]) -> Mapping[Cell, Any]:
        """What `convert` makes of each distinct cell; for a cell that it refuses, the error."""
        results = {}
        for cell in column.distinct:
            try:
                results[cell] = convert(cell)
            except (InputError, LimitError) as error:
                results[cell] = InputError(str(error))
        return results

    def plain(self, cell: Cell, column: Column) -> tuple[Any, int] | None:
        """A number that `rational` takes, and the power of ten to scale it by. None for text that is no number."""
        if not isinstance(cell, str):
            return str(cell) if isinstance(cell, Computed) else cell, column.power
        if (numeral := self._numeral(text := text_of(cell))) is None:
            return None
        is_money = column.role.kind is Kind.MONEY
        if numeral.power and column.role.kind is not Kind.PROBABILITY:
            raise InputError(f"{column.role.name} cannot be a percentage such as {quoted(cell)}")
        if numeral.currency and not is_money:
            raise InputError(f"{column.role.name} cannot be money such as {quoted(cell)}")
        return self._resolved(text, _fitted(numeral, column), column), numeral.power or column.power

    def respelled(self, text: str, column: Column) -> str:
        """Pairs or a named law, with each number in it written plainly."""

        def respell(word: re.Match[str]) -> str:
            if (numeral := self._numeral(word[0])) is None:
                return word[0]
            plain = self._resolved(word[0], numeral, column)
            return f"{plain}/{10**-numeral.power}" if numeral.power and "/" not in plain else plain

        return _WORD.sub(respell, spaced(text))

    def _numeral(self, text: str) -> Numeral | None:
        if text not in self._numerals:
            self._numerals[text] = parse_numeral(text)
        return self._numerals[text]

    def _numerals_in(self, cell: Cell) -> Iterator[Numeral]:
        if isinstance(cell, str):
            text = text_of(cell)
            is_compound = self._numeral(text) is None
            yield from filter(None, map(self._numeral, _WORD.findall(spaced(text)) if is_compound else [text]))

    def _resolved(self, text: str, numeral: Numeral, column: Column) -> str:
        options = self._records.options
        if numeral.currency and numeral.currency != (
            first := self._currencies.setdefault(column.role.name, numeral.currency)
        ):
            raise InputError(f"{quoted(text)} is in {numeral.currency}, but an amount above it is in {first}")
        mark = options.decimal_mark or numeral.mark or self._usual_mark(column)
        if mark is None and numeral.with_point != numeral.with_comma:
            choices = " or ".join(
                f"{numeral.reading(mark)} ({options.spelled('decimal', name)})" for mark, name in _MARK_NAMES.items()
            )
            raise InputError(f"{quoted(text)} is ambiguous, as the decimal mark is not clear: it is {choices}")
        if (plain := numeral.reading(mark or ".")) is None:
            said = options.spelled("decimal", _MARK_NAMES[mark or "."])
            raise InputError(f"{quoted(text)} is not a number with {said}")
        return plain

    def _usual_mark(self, column: Column) -> str | None:
        """That of the column; else that of the file. With nothing to go by, 1.500 between commas is 1.5."""
        marks = self._marks[column.role.name] or set().union(*self._marks.values())
        if not marks and self._records.grid.separator == ",":
            cells = (cell for other in self._records.columns.values() for cell in other.distinct)
            self._marks[column.role.name] = marks = {".", ","} if any("," in cell for cell in cells) else {"."}
        return next(iter(marks)) if len(marks) == 1 else None


def _fitted(numeral: Numeral, column: Column) -> Numeral:
    """A probability has no thousands, so in it 1,500‰ can only have a decimal comma."""
    if column.role.kind is not Kind.PROBABILITY or numeral.mark or numeral.with_point == numeral.with_comma:
        return numeral
    return numeral._replace(with_comma=None) if "." in str(numeral.with_point) else numeral._replace(with_point=None)

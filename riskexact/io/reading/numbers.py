"""The numbers in a table's columns. One cell such as 0,03 settles what 1.500 means in the others."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

from riskexact.arithmetic.scalars import rational
from riskexact.errors import InputError, LimitError
from riskexact.io.reading.grid import Cell, quoted, text_of
from riskexact.io.reading.names import Kind
from riskexact.io.reading.numerals import Numeral, parse_numeral
from riskexact.io.reading.options import DECIMAL_MARKS
from riskexact.io.reading.records import Column, Records
from riskexact.io.reading.workbook import Computed
from riskexact.model.notation import spaced

_WORD = re.compile(r"[^\s:]+")


class Numbers:
    def __init__(self, records: Records) -> None:
        self._records = records
        self._numerals: dict[str, Numeral | None] = {}
        self._first_with_mark: dict[str, str] = {}
        self._first_currency: dict[str, str] = {}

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
            plain = self._resolved(word[0], _fitted(numeral, column), column)
            return str(rational(plain) / 10**-numeral.power) if numeral.power else plain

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
        if numeral.currency:
            first = self._first_currency.setdefault(column.role.name, numeral.currency)
            if numeral.currency != first:
                raise InputError(f"{quoted(text)} is in {numeral.currency}, but an amount above it is in {first}")
        if numeral.mark and numeral.mark not in self._first_with_mark:
            self._first_with_mark[numeral.mark] = text
            if len(self._first_with_mark) > 1:
                both = " and ".join(map(quoted, self._first_with_mark.values()))
                self._records.remarks.note(f"both decimal marks are used, as in {both}", is_warning=True)
        mark = numeral.mark or ("." if numeral.with_point == numeral.with_comma else self._usual_mark)
        if mark is None and (numeral.currency or (column.role.kind is Kind.COUNT and not column.power)):
            mark = _mark_for_thousands(numeral)
        if mark is None:
            spelled = self._records.options.spelled
            choices = (
                f"{numeral.reading(sign)} with {spelled('decimal', name)}" for name, sign in DECIMAL_MARKS.items()
            )
            raise InputError(
                f"{quoted(text)} is ambiguous, as the decimal mark is unclear: it is {', or '.join(choices)}"
            )
        return str(numeral.reading(mark))

    @cached_property
    def _usual_mark(self) -> str | None:
        """The one that was named, or else the only one in use. With nothing to go by, 1.500 between commas is 1.5."""
        if named := self._records.options.decimal_mark:
            return named
        cells = [(cell, column) for column in self._records.columns.values() for cell in column.distinct]
        marks = {_fitted(numeral, column).mark for cell, column in cells for numeral in self._numerals_in(cell)} - {
            None
        }
        if not marks and self._records.grid.separator == "," and not any("," in cell for cell, _ in cells):
            return "."
        return marks.pop() if len(marks) == 1 else None


def _mark_for_thousands(numeral: Numeral) -> str | None:
    """$1,500 and 1,500 lives do not have three decimals. But 1.000 lives may be one, as programs print it."""
    mark, other = (",", ".") if "." in str(numeral.with_point) else (".", ",")
    return mark if numeral.currency or not str(numeral.reading(other)).endswith(".000") else None


def _fitted(numeral: Numeral, column: Column) -> Numeral:
    """A probability has no thousands, so in it 1,500‰ can only have a decimal comma."""
    is_probability = numeral.power or column.role.kind is Kind.PROBABILITY
    if not is_probability or numeral.mark or numeral.with_point == numeral.with_comma:
        return numeral
    return numeral._replace(with_comma=None) if "." in str(numeral.with_point) else numeral._replace(with_point=None)

"""The model file, format version 1: from its columns to a portfolio."""

import gc
import math
import re
from array import array
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import compress, repeat
from typing import Any

from flint import fmpq

from riskexact.arithmetic.scalars import integer, rational, scalar
from riskexact.errors import InputError
from riskexact.io.reading.grid import Cell, listing, quoted, text_of
from riskexact.io.reading.header import Layout
from riskexact.io.reading.names import Kind, Role
from riskexact.io.reading.numbers import Numbers
from riskexact.io.reading.options import ReadOptions
from riskexact.io.reading.records import Records
from riskexact.io.reading.remarks import Note
from riskexact.io.reading.totals import TOTALS_LEFT_OUT, Totals, Verdict
from riskexact.io.reading.workbook import DATE
from riskexact.model.frequency import Binomial, Frequency
from riskexact.model.notation import as_frequency, as_severity, is_counting_law
from riskexact.model.policy import Compound, Policy
from riskexact.model.portfolio import Portfolio
from riskexact.model.severity import Severity, fixed_amount

MODEL = Layout(
    roles=(
        Role(
            "q",
            Kind.PROBABILITY,
            "qx, qi, probability, prob, claim probability, claim prob, probability of claim, PD, default probability,"
            "probability of default, death probability, probability of death, mortality, mortality rate, death rate",
        ),
        Role("frequency", Kind.LAW, "freq, claim frequency, counting law"),
        Role(
            "amount",
            Kind.MONEY,
            "amounts, sum insured, sums insured, insured sum, sum assured, sum at risk, amount at risk, amount insured,"
            "insured amount, net amount at risk, benefit, benefits, death benefit, benefit amount, face amount, face,"
            "face value, exposure, EAD, claim amount, claim size, severity, SI, SA",
        ),
        Role(
            "count",
            Kind.COUNT,
            "counts, n, lives, policies, number of lives, number of policies, no of lives, no of policies, num lives,"
            "num policies, n lives, n policies, policy count, headcount, insureds, number of insureds, obligors",
        ),
    ),
    required=(("q", "frequency"), ("amount",)),
    example="q,amount,count",
    nan_is_empty=True,
)
_LEAST_ROWS_NUMBERED = 5
_LIKE_A_COUNT = re.compile(
    r"(?<![a-z])(?:counts?|lives|policies|members|contracts|qty|quantity|anzahl|nombre|aantal)(?![a-z])"
    r"|^\W*(?:number|num|nb|weight)(?:\W*$|[ _]of)",
    re.IGNORECASE,
)
_LIKE_A_SHARE = re.compile(r"(?<![a-z])(?:lgd|loss.given.default|recovery.rate)(?![a-z])", re.IGNORECASE)


def read_model(source: Any, options: ReadOptions) -> tuple[Portfolio, list[Note], str | None]:
    """The portfolio, the notes on how it was read, and its sheet if it was in a workbook."""
    with _collector_paused():
        records = Records(source, MODEL, options)
        return _ModelReader(records).portfolio(), records.remarks.notes(), records.grid.sheet


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The collector of cycles would walk a million new rows over and over, and find nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _ModelReader:
    def __init__(self, records: Records) -> None:
        self._records, self._columns, self._remarks = records, records.columns, records.remarks
        self._ignore_other_frequency()
        self._numbers = Numbers(records)
        converters = {"q": self._q, "frequency": self._frequency, "amount": self._severity, "count": self._count}
        self._figures: dict[str, dict[Cell, float]] = {name: {} for name in converters}
        self._parts: dict[str, Mapping[Cell, Any]] = {
            name: self._numbers.converted(column, converters[name]) for name, column in self._columns.items()
        }

    def portfolio(self) -> Portfolio:
        is_policy = [True] * len(self._records.lines)
        for position in self._totals_rows() if is_policy else ():
            is_policy[position] = False
        lines = array("l", compress(self._records.lines, is_policy))
        parts = {
            name: list(map(self._parts[name].__getitem__, compress(column.cells, is_policy)))
            for name, column in self._columns.items()
        }
        self._find_problems(lines, parts)
        self._refuse_row_numbers(lines, parts.get("count", []))
        self._records.require_rows(len(lines))
        self._note_unused_columns()
        counts = (1 if count is None else count for count in parts["count"]) if "count" in parts else repeat(1)
        if "frequency" not in parts:
            return Portfolio(map(Policy.of_checked, parts["q"], parts["amount"], counts))
        rows = zip(parts.get("q", repeat(None)), parts["frequency"], parts["amount"], counts, strict=False)
        return Portfolio(
            (Policy if q else Compound).of_checked(q or frequency, severity, count)
            for q, frequency, severity, count in rows
        )

    def _q(self, cell: Cell) -> Binomial | None:
        if not text_of(cell):
            return None
        q = self._number(cell, "q", "a probability such as 0.03, 3% or 3/100")
        if isinstance(q, fmpq) and q > 1:
            advice = "for percent or per mille, put % or ‰ in the cell or in the column's name"
            raise InputError(f"q must lie between 0 and 1, not {quoted(cell)}: {advice}")
        return Binomial.of(1, q)

    def _frequency(self, cell: Cell) -> Frequency | None:
        if not isinstance(cell, str):
            return as_frequency(cell)
        return as_frequency(self._numbers.respelled(cell, self._columns["frequency"])) if text_of(cell) else None

    def _severity(self, cell: Cell) -> Severity:
        column = self._columns["amount"]
        if not (text := text_of(cell)):
            raise InputError("the amount is missing")
        if text.startswith(DATE):
            raise InputError(f"amount must be a number, not {text}")
        is_compound = isinstance(cell, str) and re.match(r"[^\W\d]|.*:", text) and not self._numbers.plain(cell, column)
        if not (is_compound or isinstance(cell, Mapping)):
            amount = self._number(cell, "amount", "a number, amount:probability pairs or a named law")
            # A real book has as many amounts as rows, so the general checks are kept for those that will fail.
            return fixed_amount(amount) if isinstance(amount, fmpq) and amount >= 0 else as_severity(amount)
        if column.power:
            raise InputError("pairs and named laws need a column whose name has no unit such as thousands")
        return as_severity(self._numbers.respelled(text, column) if is_compound else cell)

    def _count(self, cell: Cell) -> int | None:
        if cell == "000":
            raise InputError("'000' looks like the end of the number before it: put quotes around such a number")
        return integer(self._number(cell, "count", "a whole number"), "the count", least=0) if text_of(cell) else None

    def _number(self, cell: Cell, name: str, expected: str) -> Any:
        if (plain := self._numbers.plain(cell, self._columns[name])) is None:
            raise InputError(f"{name} must be {expected}, not {quoted(cell)}")
        value = rational(plain[0], name) * fmpq(10) ** plain[1] if plain[1] else scalar(plain[0], name)
        if isinstance(value, fmpq) and value.height_bits() < 1000:
            self._figures[name][cell] = int(value.p) / int(value.q)
        return value

    def _ignore_other_frequency(self) -> None:
        """Beside q, a column of that name with no counting law in it is something else: monthly, or 12."""
        column = self._columns.get("frequency")
        if column is None or "q" not in self._columns or "frequency" in self._records.options.columns:
            return
        if any(map(text_of, column.distinct)) and not any(map(is_counting_law, column.distinct)):
            del self._columns["frequency"]
            name = quoted(self._records.header.names[column.index])
            self._remarks.note(f"the column {name} is not used, as it holds no counting law", is_warning=True)

    def _totals_rows(self) -> list[int]:
        records, last = self._records, len(self._records.lines) - 1

        def figures(name: str, default: float) -> list[float]:
            if name not in self._columns:
                return [default] * (last + 1)
            return list(map(self._figures[name].get, self._columns[name].cells, repeat(default)))

        def has(name: str, position: int) -> bool:
            names = ("q", "frequency") if name == "q" else (name,)
            return any(text_of(self._columns[name].cells[position]) for name in names if name in self._columns)

        totals = Totals(figures("q", math.nan), figures("amount", math.nan), figures("count", 1.0), has)
        verdicts = totals.verdicts(records.labels, records.nameless)
        if records.options.last_row == "totals":
            verdicts[last] = Verdict.TOTALS
        elif records.options.last_row == "policy":
            verdicts.pop(last, None)
        for position, verdict in verdicts.items():
            self._report(position, verdict)
        return [position for position, verdict in verdicts.items() if verdict is not Verdict.POLICY]

    def _report(self, position: int, verdict: Verdict) -> None:
        line, is_labelled = self._records.lines[position], position in self._records.labels
        totals, policy = (self._records.options.spelled("last_row", meaning) for meaning in ("totals", "policy"))
        looks = "has the label of a total, but does not add up" if is_labelled else "is the sum of the rows above it"
        if verdict is Verdict.TOTALS:
            self._remarks.happened(line, TOTALS_LEFT_OUT)
        elif verdict is Verdict.UNCLEAR:
            self._remarks.problem(line, None, f"this row {looks}: say which it is, with {totals} or {policy}")
        elif is_labelled:
            self._remarks.happened(line, "counted as data, since despite the label the figures are not sums")
        else:
            advice = f": {totals} leaves it out" * (line == self._records.lines[-1])
            self._remarks.happened(line, f"counted as a policy, although its amount is the sum of other rows{advice}")

    def _find_problems(self, lines: Sequence[int], parts: Mapping[str, list[Any]]) -> None:
        for name, column in self._columns.items():
            if any(isinstance(part, InputError) for part in self._parts[name].values()):
                for line, part in zip(lines, parts[name], strict=True):
                    if isinstance(part, InputError):
                        self._remarks.problem(line, column.index, str(part))
        laws = [name for name in ("q", "frequency") if name in parts]
        is_in_order = len(laws) == 1 and all(self._parts[laws[0]].values())
        for line, *given in () if is_in_order else zip(lines, *(parts[name] for name in laws), strict=True):
            if not any(given):
                self._remarks.problem(line, self._columns[laws[0]].index, f"{' or '.join(laws)} is missing")
            elif len(given) > 1 and all(given):
                self._remarks.problem(line, self._columns["frequency"].index, "give q or a frequency, not both")
        for line, count in zip(lines, parts.get("count", ()), strict=False):
            if count is None:
                self._remarks.happened(line, "the count is empty, and is taken to be 1")

    def _refuse_row_numbers(self, lines: Sequence[int], counts: Sequence[Any]) -> None:
        """A column called n may just number the rows."""
        if len(counts) < _LEAST_ROWS_NUMBERED or "count" in self._records.options.columns:
            return
        column = self._columns["count"]
        is_guessed = column.role.closeness(self._records.header.names[column.index]) < 2
        if is_guessed and all(count == number for number, count in enumerate(counts, 1)):
            use, ignore = (self._records.options.spelled_column("count", name) for name in (column.index + 1, None))
            text = f"this column runs 1, 2, 3, ...: say {use} if it holds counts, or {ignore} if it numbers the rows"
            self._remarks.problem(lines[0], column.index, text)

    def _note_unused_columns(self) -> None:
        """A column of counts under an unusual name must not go unnoticed, nor one that would scale the amounts."""
        unused, options = self._records.unused_names(), self._records.options
        if "amount" not in options.columns and (share := next(filter(_LIKE_A_SHARE.search, unused), None)):
            self._remarks.note(f"the column {share} is not used: a claim is for the whole amount", is_warning=True)
        if unused and "count" not in self._columns and "count" not in options.columns:
            advice = f"{options.spelled_column('count')} names a column of counts"
            text = f"each row counts once ({advice}); not used: {listing(unused)}"
            self._remarks.note(text, is_warning=any(map(_LIKE_A_COUNT.search, unused)))
        elif unused:
            self._remarks.note(f"columns not used: {listing(unused)}")

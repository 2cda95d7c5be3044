"""Telling a row of totals from a policy, by its label and by whether it adds up."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

_PLAIN_WORDS = "razem|celkem|average|mean|overall|итого|всего|合计|合計|总计|합계"
LABEL_WORDS = ("tota", "sum", "somm", "gesamt", "ergebnis", " all ", *_PLAIN_WORDS.split("|"))
"""Every label has one of these in it, once it is put between spaces."""
TOTALS_LEFT_OUT = "left out, as totals"
_WORD = (
    r"(?:sub-?)?tota(?:ls?|le|les|al|ux|lt)|sum|sum+a|(?:gesamt|zwischen)?summe|somm[ae]|(?:ins)?gesamt(?:ergebnis)?"
    rf"|all(?!\S)|{_PLAIN_WORDS}"
)
_BARE = re.compile(rf"\W*(?:(?:grand|sub) )?(?:{_WORD})\W*")
_WITHIN = re.compile(rf"\W*(?:(?:grand|sub) )?(?:{_WORD})\b.*|.*\b(?:(?:sub-?)?totals?|summe|ergebnis)\W*")
# Totals are often rounded, or are sums of figures that have been rounded since.
_LABELLED_TOLERANCE = 1e-3
_UNLABELLED_TOLERANCE = 1e-9


class Label(NamedTuple):
    text: str
    is_bare: bool
    """True of "Total"; false of "Total 2024" and "North total", and so of "Total Energies"."""


def label_of(texts: Iterable[str]) -> Label | None:
    lowered = [text.lower() for text in texts if len(text) < 100]
    labels = (Label(text, form is _BARE) for form in (_BARE, _WITHIN) for text in lowered if form.fullmatch(text))
    return next(labels, None)


class Figures(NamedTuple):
    """A row's numbers, or their sums over some rows. NaN stands for a cell that is no plain number."""

    q: float = 0
    amount: float = 0
    count_: float = 0
    insured: float = 0
    """The amount times the count."""
    rows: int = 0

    def plus(self, other: "Figures") -> "Figures":
        return Figures(*(a + b for a, b in zip(self, other, strict=True)))  # type: ignore[arg-type]

    def has_amount_of(self, sums: "Figures", tolerance: float) -> bool:
        return any(math.isclose(self.amount, total, rel_tol=tolerance) for total in (sums.amount, sums.insured))

    def adds_up(self, sums: "Figures", label: Label) -> bool:
        if sums.rows <= 1:
            has_q = math.isnan(self.q) or math.isclose(self.q, sums.q)
            return sums.rows == 1 and has_q and self.has_amount_of(sums, _UNLABELLED_TOLERANCE)
        if label.text.startswith(("average", "mean")):
            return math.isclose(self.amount * sums.rows, sums.amount, rel_tol=_LABELLED_TOLERANCE)
        has_count = (label.is_bare or math.isnan(self.amount)) and self.count_ == sums.count_ > 1
        return has_count or self.has_amount_of(sums, _LABELLED_TOLERANCE)


class Verdict(Enum):
    TOTALS = auto()
    POLICY = auto()
    """Although it has a label."""
    UNCLEAR = auto()


class Totals:
    """Floats serve here, as they only steer."""

    def __init__(self, qs: Sequence[float], amounts: Sequence[float], counts: Sequence[float]) -> None:
        self._qs, self._amounts, self._counts = qs, amounts, counts

    def labelled(self, labels: Mapping[int, Label]) -> dict[int, Verdict]:
        """A subtotal sums the rows since the last one; a total those above it, or all the others."""
        verdicts: dict[int, Verdict] = {}
        size, start = len(self._qs), 0
        above = block = Figures()
        for position, label in labels.items():
            between, row = self._sums(start, position), self._sums(position, position + 1)
            above, block, start = above.plus(between), block.plus(between), position + 1
            below = self._sums(start, size) if position == 0 and label.is_bare else Figures()
            if any(row.adds_up(sums, label) for sums in (block, above, below)):
                verdicts[position], block = Verdict.TOTALS, Figures()
            else:
                verdicts[position], above, block = Verdict.POLICY, above.plus(row), block.plus(row)
        # A label whose rows seldom add up is a category, as "Total" is beside "Partial" disability.
        tally = Counter((labels[position], verdict) for position, verdict in verdicts.items())
        for position, label in labels.items():
            if tally[label, Verdict.POLICY] > 1 and tally[label, Verdict.POLICY] >= tally[label, Verdict.TOTALS]:
                del verdicts[position]
            elif verdicts[position] is Verdict.POLICY and label.is_bare and position == size - 1 > 0:
                verdicts[position] = Verdict.UNCLEAR
        return verdicts

    def unlabelled(self, *, lacks_q: bool, lacks_name: bool, has_counts: bool) -> Verdict | None:
        """The verdict on a last row with no label, if it looks like totals at all."""
        last = len(self._qs) - 1
        row, sums = self._sums(last, last + 1), self._sums(0, last)
        has_amount, has_count = row.has_amount_of(sums, _UNLABELLED_TOLERANCE), row.count_ == sums.count_
        if last < 2:
            return None
        if lacks_q:
            lacks_amount = math.isnan(row.amount) or math.isnan(sums.amount)
            return Verdict.TOTALS if has_amount or (has_counts and has_count and lacks_amount) else None
        if not has_amount or (has_counts and not has_count):
            return None
        if lacks_name or row.q > 1:
            return Verdict.TOTALS
        # 1, 2, 3 is as likely an example as a sum.
        is_all_sums = has_counts or math.isclose(row.q, sums.q, rel_tol=_UNLABELLED_TOLERANCE)
        return None if not is_all_sums else Verdict.UNCLEAR if last > 2 else Verdict.POLICY

    def _sums(self, start: int, stop: int) -> Figures:
        qs, amounts, counts = (column[start:stop] for column in (self._qs, self._amounts, self._counts))
        return Figures(sum(qs), sum(amounts), sum(counts), sum(map(float.__mul__, amounts, counts)), stop - start)

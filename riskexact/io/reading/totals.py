"""Telling a row of totals from a policy, by its label and by whether it adds up."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from enum import Enum, auto
from operator import mul
from statistics import median
from typing import NamedTuple

_PLAIN_WORDS = "razem|celkem|average|mean|overall|итого|всего|合计|合計|总计|합계"
LABEL_WORDS = (
    "tota",
    "sum",
    "somm",
    "gesamt",
    "ergebnis",
    " all ",
    " min",
    " max",
    " median",
    *_PLAIN_WORDS.split("|"),
)
"""Every label has one of these in it, once it is put between spaces."""
_STATISTICS: dict[str, Callable[[list[float]], float]] = {"min": min, "max": max, "median": median}
_STATISTIC = re.compile(r"(min|max|median)(?:imum)?\W*", re.IGNORECASE | re.ASCII)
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
# An average q is often shown to two digits.
_AVERAGE_TOLERANCE = 0.05


class Label(NamedTuple):
    text: str
    is_bare: bool
    """True of "Total"; false of "Total 2024" and "North total", and so of "Total Energies"."""


def label_of(texts: Iterable[str]) -> Label | None:
    lowered = [text.lower() for text in texts if len(text) < 100]
    labels = (Label(text, form is _BARE) for form in (_BARE, _WITHIN) for text in lowered if form.fullmatch(text))
    return next(labels, None)


def statistic_of(texts: Iterable[str]) -> Label | None:
    """A label that counts only in the table's foot and with the right figures, as Max and Min are also people."""
    return next((Label(match[1].lower(), is_bare=False) for match in map(_STATISTIC.fullmatch, texts) if match), None)


class Figures(NamedTuple):
    """A row's numbers, or their sums over some rows. NaN stands for a cell that is no plain number."""

    q: float = 0
    amount: float = 0
    count_: float = 0
    insured: float = 0
    """The amount times the count."""
    q_by_amount: float = 0
    rows: int = 0

    def plus(self, other: "Figures") -> "Figures":
        return Figures(*(a + b for a, b in zip(self, other, strict=True)))  # type: ignore[arg-type]

    def has_amount_of(self, sums: "Figures", tolerance: float) -> bool:
        return any(math.isclose(self.amount, total, rel_tol=tolerance) for total in (sums.amount, sums.insured))

    def has_average_q_of(self, sums: "Figures") -> bool:
        averages = ((self.q * sums.rows, sums.q), (self.q * sums.amount, sums.q_by_amount))
        return any(math.isclose(*pair, rel_tol=_AVERAGE_TOLERANCE) for pair in averages)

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
    """Although it has a label, or adds up."""
    UNCLEAR = auto()


class Totals:
    """Floats serve here, as they only steer. `has` says whether the row at a position fills a "q" or a "count"."""

    def __init__(
        self, qs: Sequence[float], amounts: Sequence[float], counts: Sequence[float], has: Callable[[str, int], bool]
    ) -> None:
        self._qs, self._amounts, self._counts, self._has = qs, amounts, counts, has

    def verdicts(self, labels: Mapping[int, Label], nameless: Collection[int]) -> dict[int, Verdict]:
        """By position, on those of the labelled rows, the nameless ones and the last that look like totals.

        A subtotal sums the rows since the last one; a total those above it, or as the first row all the others.
        """
        verdicts: dict[int, Verdict] = {}
        last, start = len(self._qs) - 1, 0
        above = block = Figures()
        foot = next((position + 1 for position in range(last, -1, -1) if position not in labels), 0)
        labels = {at: label for at, label in labels.items() if at >= foot or label.text not in _STATISTICS}
        for position in sorted({*labels, *filter(self._may_be_sum, nameless), last}):
            between, row = self._sums(start, position), self._sums(position, position + 1)
            above, block, start = above.plus(between), block.plus(between), position + 1
            label = labels.get(position)
            below = self._sums(start, last + 1) if position == 0 and (not label or label.is_bare) else Figures()
            if label and label.text in _STATISTICS:
                policies = [at for at in range(foot) if verdicts.get(at) is not Verdict.TOTALS]
                verdicts[position] = Verdict.TOTALS if self._is_statistic(position, label, policies) else Verdict.POLICY
            elif label:
                adds_up = any(row.adds_up(sums, label) for sums in (block, above, below))
                verdicts[position] = Verdict.TOTALS if adds_up else Verdict.POLICY
            else:
                found = (self._unlabelled(position, row, sums, position in nameless) for sums in (block, above, below))
                if verdict := next(filter(None, found), None):
                    verdicts[position] = verdict
            if verdicts.get(position) is Verdict.TOTALS:
                block = Figures()
            else:
                above, block = above.plus(row), block.plus(row)
        # A label whose rows seldom add up is a category, as "Total" is beside "Partial" disability.
        tally = Counter((label, verdicts[position]) for position, label in labels.items())
        for position, label in labels.items():
            if tally[label, Verdict.POLICY] > 1 and tally[label, Verdict.POLICY] >= tally[label, Verdict.TOTALS]:
                del verdicts[position]
            elif verdicts[position] is Verdict.POLICY and label.is_bare and position == last > 0:
                verdicts[position] = Verdict.UNCLEAR
        return verdicts

    def _is_statistic(self, position: int, label: Label, policies: Sequence[int]) -> bool:
        # Among rows that are all alike, one more of the same is no evidence.
        if len({(self._qs[at], self._amounts[at]) for at in policies}) < 2:
            return False
        return all(
            math.isclose(column[position], _STATISTICS[label.text]([column[at] for at in policies]))
            for column in (self._qs, self._amounts)
        )

    def _may_be_sum(self, position: int) -> bool:
        return position == 0 or (position > 1 and self._amounts[position] > self._amounts[position - 1])

    def _unlabelled(self, position: int, row: Figures, sums: Figures, is_nameless: bool) -> Verdict | None:
        if sums.rows < 2:
            return None
        has_counts, has_amount = self._has("count", position), row.has_amount_of(sums, _UNLABELLED_TOLERANCE)
        counts_add_up = has_counts and row.count_ == sums.count_
        if not self._has("q", position):
            lacks_amount = math.isnan(row.amount) or math.isnan(sums.amount)
            return Verdict.TOTALS if has_amount or (counts_add_up and lacks_amount) else None
        if has_counts and not counts_add_up:
            return None
        is_all_sums = counts_add_up or math.isclose(row.q, sums.q, rel_tol=_LABELLED_TOLERANCE)
        # Where all have one q, it says nothing that this row has their average.
        is_average = row.has_average_q_of(sums) and row.q != self._qs[position - 1 if position else 1]
        is_last = position == len(self._qs) - 1
        if not has_amount:
            is_rounded_sum = is_all_sums and row.has_amount_of(sums, 5 * _LABELLED_TOLERANCE)
            return Verdict.UNCLEAR if is_rounded_sum and is_nameless and is_last else None
        if row.q > 1 or (is_nameless and (is_all_sums or is_average)):
            return Verdict.TOTALS
        if sums.rows == 2 and not is_nameless:
            # Amounts of 1, 2, 3 are far likelier an example than a sum.
            is_example = not counts_add_up and math.isclose(row.amount, 3 * self._amounts[position - 2])
            return Verdict.POLICY if is_all_sums and not is_example else None
        return Verdict.UNCLEAR if is_last and (is_nameless or is_all_sums or is_average) else Verdict.POLICY

    def _sums(self, start: int, stop: int) -> Figures:
        qs, amounts, counts = (column[start:stop] for column in (self._qs, self._amounts, self._counts))
        insured, q_by_amount = sum(map(mul, amounts, counts)), sum(map(mul, qs, amounts))
        return Figures(sum(qs), sum(amounts), sum(counts), insured, q_by_amount, stop - start)

"""The result of an audit: a table of all findings, which shows itself as a summary and the discrepancies."""

import html
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator

from riskexact.io.cells import as_text
from riskexact.io.table import Table
from riskexact.papers.finding import Finding, Verdict

COLUMNS = ("paper", "item", "printed", "computed", "verdict", "cause", "note")
_WIDTH = 110


class Audit(Table):
    """One row for each figure and statement. `summary` and `discrepancies` are the short of it."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self._findings = tuple(findings)
        super().__init__(COLUMNS, map(_row, self._findings))

    @property
    def summary(self) -> Table:
        """How often each verdict was given, paper by paper."""
        counts = Counter((finding.paper, finding.verdict) for finding in self._findings)
        papers = dict.fromkeys(finding.paper for finding in self._findings)
        return Table(
            ("paper", *(verdict.value for verdict in Verdict)),
            [(paper, *(counts[paper, verdict] for verdict in Verdict)) for paper in papers],
        )

    @property
    def discrepancies(self) -> Table:
        """The figures that mismatch and the statements that are refuted."""
        return Table(COLUMNS, [_row(finding) for finding in self._findings if finding.is_discrepancy])

    def __repr__(self) -> str:
        return "\n".join(report(self))

    def _repr_html_(self) -> str:
        wrong = self.discrepancies
        caption = html.escape(f"Discrepancies: {len(wrong)} of {len(self)} findings.")
        return f"{self.summary._repr_html_()}<p>{caption}</p>{wrong._repr_html_() if len(wrong) else ''}"


def findings_of(audit: Audit) -> tuple[Finding, ...]:
    """For the writers; not public."""
    return audit._findings


def report(audit: Audit, *, everything: bool = False) -> Iterator[str]:
    """The summary, and then a paragraph for each discrepancy, or for each finding."""
    yield from audit.summary.render().splitlines()
    for finding in findings_of(audit):
        if everything or finding.is_discrepancy:
            yield ""
            yield from _paragraph(finding)


def _paragraph(finding: Finding) -> Iterator[str]:
    cause = f" ({finding.cause})" if finding.cause else ""
    yield from _wrapped("", f"{finding.paper}, {finding.item}: {finding.verdict}{cause}")
    for label, text in (("printed", finding.printed), ("computed", as_text(finding.computed)), ("note", finding.note)):
        yield from _wrapped(f"  {label:<10}", text)


def _wrapped(label: str, text: str) -> list[str]:
    indent = " " * max(len(label), 4)
    return textwrap.wrap(
        text, _WIDTH, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )


def _row(finding: Finding) -> tuple[object, ...]:
    cause = finding.cause.value if finding.cause else None
    computed = None if isinstance(finding.computed, str) and not finding.computed else finding.computed
    return finding.paper, finding.item, finding.printed, computed, finding.verdict.value, cause, finding.note or None

"""What the audit says of one printed figure or one statement."""

from dataclasses import dataclass
from enum import StrEnum

from riskexact.io.cells import Cell

PAPERS = ("pitts2004", "dhaene-depril1994", "hipp1986", "kornya2007", "dhaene-sundt1997")


class Verdict(StrEnum):
    MATCH = "match"
    """The figure is the correctly rounded value."""
    LAST_DIGIT = "last-digit"
    """It is not, but is less than two units off in its last place."""
    MISMATCH = "mismatch"
    PROVED = "proved"
    TESTED = "tested"
    """The statement holds in every case tried; `computed` says how many."""
    REFUTED = "refuted"
    """`computed` is the counterexample, and the note has the corrected statement."""
    NOT_CHECKED = "not-checked"
    """The note gives the reason."""


class Cause(StrEnum):
    """What kind of fault a discrepancy is."""

    MATHEMATICS = "mathematics"
    """The statement or figure is what the author meant, and is wrong."""
    SLIP = "slip"
    """A slip of a sign, symbol or digit in the text we have: the paper's misprint, or its transcription's."""
    TRANSCRIPTION = "transcription"
    """A slip that is evidently the transcription's, as when the paper goes on to use the right form."""


@dataclass(frozen=True)
class Finding:
    paper: str
    """One of `PAPERS`."""
    item: str
    """Where the paper has it, and what it is. Unique within the paper."""
    printed: str
    computed: Cell
    verdict: Verdict
    note: str = ""
    cause: Cause | None = None
    """Only for a discrepancy, and only if known."""

    @property
    def is_discrepancy(self) -> bool:
        return self.verdict in (Verdict.MISMATCH, Verdict.REFUTED)

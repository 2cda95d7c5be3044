"""How a statement is written down: what it claims, and the cases to try. No verdict is stored with it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from riskexact.papers.finding import Cause
from riskexact.papers.statements.relation import Relations

Cases = Callable[[], Sequence[Any]]
"""Makes the same cases on every call, once in a run. A case prints as the description of a counterexample."""
Test = Callable[[Any], Relations]
"""What a claim asserts of one case: nothing, if the case does not meet its conditions."""


@dataclass(frozen=True)
class Claim:
    text: str
    cases: Cases
    test: Test
    proof: Sequence[str] = ()
    """Labels in the registry of proofs that together establish the whole claim; "paper: label" for another paper's."""
    algebra: Callable[[], str] | None = None
    """A symbolic step that the proof needs as well. It says what it found, or raises `StepError`."""
    reduction: Sequence[str] = ()
    """Labels of proofs that only derive the claim from statements that are not proved here."""
    counterexamples: int = 1
    """How many to show."""


@dataclass
class Statement:
    item: str
    printed: Claim
    note: str = ""
    correction: Claim | None = None
    cause: Cause | None = None

    def corrected(self, cause: Cause, text: str, cases: Cases | None = None, **evidence: Any) -> Callable[[Test], None]:
        """Decorates the test of what to say instead. It is used only if the printed claim fails on this run."""

        def attach(test: Test) -> None:
            self.cause, self.correction = cause, Claim(text, cases or self.printed.cases, test, **evidence)

        return attach


@dataclass(frozen=True)
class Unchecked:
    item: str
    printed: str
    reason: str


class Section(list[Statement | Unchecked]):
    """The statements of one module, in the paper's order."""

    def states(
        self, item: str, text: str, cases: Cases, note: str = "", **evidence: Any
    ) -> Callable[[Test], Statement]:
        """Decorates the test of a statement as it is printed."""

        def add(test: Test) -> Statement:
            self.append(statement := Statement(item, Claim(text, cases, test, **evidence), note))
            return statement

        return add

    def leaves_out(self, item: str, printed: str, reason: str) -> None:
        self.append(Unchecked(item, printed, reason))

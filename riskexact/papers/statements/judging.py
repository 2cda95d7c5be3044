"""From a statement to its finding: search for a counterexample, and if there is none, check the proofs."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from riskexact.errors import RiskExactError
from riskexact.papers.finding import Finding, Verdict
from riskexact.papers.proofs.proof import Proof
from riskexact.papers.proofs.registry import covering
from riskexact.papers.statements.relation import RING, Outcome
from riskexact.papers.statements.statement import Cases, Claim, Statement, Unchecked
from riskexact.symbolic.steps.argument import StepError

_UNEXPECTED = "No correction is on record, so the fault may lie in riskexact's own method or formula."


@dataclass(frozen=True)
class _Judgement:
    verdict: Verdict
    gist: str
    """The scope of a proof, the number of cases, or the counterexample."""
    details: str = ""
    remark: str = ""


class Judge:
    """Judges the statements of one paper. They share their cases, with all that has been computed of them."""

    def __init__(self, paper: str) -> None:
        self._paper = paper
        self._cases: dict[Cases, Sequence[Any]] = {}

    def finding(self, statement: Statement | Unchecked) -> Finding:
        if isinstance(statement, Unchecked):
            return Finding(self._paper, statement.item, statement.printed, "", Verdict.NOT_CHECKED, statement.reason)
        found, remedy, cause = self._judged(statement.printed), "", None
        if found.verdict is Verdict.REFUTED:
            remedy, cause = self._remedy(statement.correction), statement.cause
        # The note of a statement with a correction explains its fault, and is void if no fault was found.
        note = statement.note if statement.correction is None or cause else ""
        remarks = " ".join(filter(None, [remedy, found.remark, note]))
        computed = "; ".join(filter(None, [found.gist, found.details]))
        return Finding(self._paper, statement.item, statement.printed.text, computed, found.verdict, remarks, cause)

    def _remedy(self, correction: Claim | None) -> str:
        if correction is None:
            return _UNEXPECTED
        found = self._judged(correction)
        if found.verdict in (Verdict.PROVED, Verdict.TESTED):
            return f"Corrected: {correction.text} ({found.verdict}; {found.gist})."
        return f"The correction {correction.text} is not confirmed ({found.verdict}: {found.gist or found.remark})."

    def _judged(self, claim: Claim) -> _Judgement:
        try:
            with RING.active():
                tested = self._tested(claim)
        except RiskExactError as error:
            return _Judgement(Verdict.NOT_CHECKED, "", remark=f"A case could not be computed: {error}.")
        if tested.verdict is not Verdict.TESTED or not (claim.proof or claim.reduction):
            return tested
        try:
            proofs = self._checked(claim.proof or claim.reduction)
            algebra = claim.algebra() if claim.algebra else ""
        except StepError as error:
            return _Judgement(Verdict.TESTED, tested.gist, tested.details, f"Not proved on this run: {error}.")
        names = ", ".join(proof.name for proof in proofs)
        if not claim.proof:
            remark = f"A checked proof ({names}) derives it from statements that are only tested."
            return _Judgement(Verdict.TESTED, tested.gist, tested.details, remark)
        scope = "; ".join(dict.fromkeys(proof.scope for proof in proofs))
        assumed = "; ".join(dict.fromkeys(fact for proof in proofs for fact in proof.rests_on)) or "nothing"
        remark = f"It holds in {tested.gist}. Checked proof: {names}. Taken as known: {assumed}."
        return _Judgement(Verdict.PROVED, f"scope: {scope}", algebra, remark)

    def _checked(self, labels: Sequence[str]) -> list[Proof]:
        proofs: list[Proof] = []
        for label in labels:
            paper, _, equation = label.rpartition(": ")
            if not (found := covering(paper or self._paper, equation)):
                raise StepError(f"no proof covers {label}")
            proofs += [proof for proof in found if proof not in proofs]
        for proof in proofs:
            proof.check()
        return proofs

    def _tested(self, claim: Claim) -> _Judgement:
        if claim.cases not in self._cases:
            self._cases[claim.cases] = claim.cases()
        outcomes: Counter[Outcome] = Counter()
        counterexamples, tried, tightness = [], 0, 0.0
        for case in self._cases[claim.cases]:
            before = outcomes.total()
            for relation in claim.test(case):
                outcomes[outcome := relation.outcome] += 1
                if outcome is Outcome.FALSE:
                    counterexamples.append(f"{', '.join(filter(None, [str(case), relation.where]))}: {relation.denial}")
                    break
                tightness = max(tightness, relation.tightness)
            tried += outcomes.total() > before
            if len(counterexamples) == claim.counterexamples:
                break
        if counterexamples:
            return _Judgement(Verdict.REFUTED, "; ".join(counterexamples))
        if outcomes[Outcome.UNDECIDED] or not tried:
            reason = "A comparison was too close to decide." if tried else "No case met its conditions."
            return _Judgement(Verdict.NOT_CHECKED, "", remark=reason)
        counts = ", ".join(f"{outcomes[outcome]} {outcome.value}" for outcome in Outcome if outcomes[outcome])
        nearest = f"; left/right up to {math.floor(tightness * 1000 + 1e-9) / 1000:.3f}" if tightness else ""
        return _Judgement(Verdict.TESTED, f"{tried} case{'s' * (tried > 1)}", f"comparisons: {counts}{nearest}")

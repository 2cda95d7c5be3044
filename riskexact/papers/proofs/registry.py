"""Every proof, in the order in which they build on one another."""

from importlib import import_module

from riskexact.papers.proofs.proof import Proof

_MODULES = {
    "dhaene_depril": (
        "log_series de_pril_epsilon kornya_epsilon hipp_epsilon deltas masses means derived_table orderings "
        "recursion hipp_coefficients stop_loss_relations crossover corollaries uniform_corollaries "
        "de_pril_exactness hipp_cumulants"
    ),
    "hipp": "compound_form safe_side set_bound",
    "kornya": "rescaling width_factor poisson_band majorants log_tail",
    "pitts": "derivatives common_factor poisson_correction binomial_correction",
    "dhaene_sundt": (
        "bernoulli_lemma bernoulli binomial divisible binomial_negative_binomial binomial_poisson "
        "poisson_negative_binomial"
    ),
}

PROOFS: tuple[Proof, ...] = tuple(
    import_module(f"{__package__}.{paper}.{name}").PROOF for paper, names in _MODULES.items() for name in names.split()
)


def covering(paper: str, equation: str) -> list[Proof]:
    """The proofs about an equation. Each one's `claim` and `assumes` say how much of it they establish."""
    return [proof for proof in PROOFS if proof.paper == paper and equation in proof.equations]

"""Exact and certified aggregate claims distributions, error bounds and verification for the individual risk model.

The names in `__all__` are the public interface. Every submodule is internal.
"""

import importlib
from typing import TYPE_CHECKING

from riskexact.arithmetic.certified import Certified
from riskexact.bounds.collection import bounds
from riskexact.bounds.distance import distance
from riskexact.distribution.distribution import Distribution
from riskexact.errors import InputError, LimitError, NotExactError, PrecisionError, RiskExactError
from riskexact.io.checking.check import assert_digits, check
from riskexact.io.checking.result import Check
from riskexact.io.plots.plot import plot
from riskexact.io.portfolio_reader import read_portfolio
from riskexact.io.reports.bracket import bracket
from riskexact.io.reports.comparison import compare
from riskexact.io.reports.summary import summary
from riskexact.io.reports.values import table
from riskexact.io.table import Table
from riskexact.methods.classical import de_pril, hipp, kornya
from riskexact.methods.coefficients import scheme
from riskexact.methods.collective import binomial, negative_binomial, poisson
from riskexact.methods.custom import Scheme
from riskexact.methods.cutting import capped, truncated
from riskexact.methods.exact import exact
from riskexact.methods.normal import normal
from riskexact.methods.pitts import pitts
from riskexact.methods.substitution import substitute
from riskexact.model.discretize import discretize
from riskexact.model.examples import example
from riskexact.model.policy import Compound, Policy
from riskexact.model.portfolio import Portfolio
from riskexact.series.series import Series

# These need sympy, which takes longer to import than most tables take to compute.
_IMPORTED_ON_USE = {
    "Verdict": "symbolic.claims.verdict",
    "prove": "symbolic.claims.prove",
    "Audit": "papers.audit",
    "verify": "papers.verify",
    "Derivation": "symbolic.derivation.derive",
    "derive": "symbolic.derivation.derive",
}

if TYPE_CHECKING:
    from riskexact.papers.audit import Audit
    from riskexact.papers.verify import verify
    from riskexact.symbolic.claims.prove import prove
    from riskexact.symbolic.claims.verdict import Verdict
    from riskexact.symbolic.derivation.derive import Derivation, derive
else:

    def __getattr__(name: str) -> object:
        if name not in _IMPORTED_ON_USE:
            raise AttributeError(f"module 'riskexact' has no attribute {name!r}")
        return getattr(importlib.import_module(f"riskexact.{_IMPORTED_ON_USE[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


__version__ = "0.1.0"

__all__ = [
    "Audit",
    "Certified",
    "Check",
    "Compound",
    "Derivation",
    "Distribution",
    "InputError",
    "LimitError",
    "NotExactError",
    "Policy",
    "Portfolio",
    "PrecisionError",
    "RiskExactError",
    "Scheme",
    "Series",
    "Table",
    "Verdict",
    "assert_digits",
    "binomial",
    "bounds",
    "bracket",
    "capped",
    "check",
    "compare",
    "de_pril",
    "derive",
    "discretize",
    "distance",
    "exact",
    "example",
    "hipp",
    "kornya",
    "negative_binomial",
    "normal",
    "pitts",
    "plot",
    "poisson",
    "prove",
    "read_portfolio",
    "scheme",
    "substitute",
    "summary",
    "table",
    "truncated",
    "verify",
]

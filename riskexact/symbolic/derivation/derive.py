"""`derive`, and what it returns."""

from collections.abc import Iterable
from functools import cache

from riskexact.arithmetic.scalars import Number
from riskexact.errors import InputError
from riskexact.methods.classical import TRUNCATIONS
from riskexact.methods.collective import RATES
from riskexact.methods.custom import OrderRule, Part, Scheme, is_rule
from riskexact.methods.truncation import checked_order
from riskexact.model.portfolio import Portfolio, as_portfolio
from riskexact.symbolic.derivation.formulas import QUANTITIES, formulas_of
from riskexact.symbolic.derivation.latex import summed_over_policies
from riskexact.symbolic.derivation.totals import totals
from riskexact.symbolic.parsing import Expr

DERIVABLE = (*TRUNCATIONS, *RATES)
NOT_FOUND = "no closed form found"


class Derivation:
    """One policy's share of each quantity, for 0 < q < 1/2: a sympy expression, or None if none was found.

    Its symbols are the plain q, mu (the mean claim), r, G (the claim's generating function), x and g(k, x)
    (the probability that k claims add up to x). A portfolio's value is the sum over its policies.
    """

    epsilon: Expr
    """An elementary upper bound on `epsilon_sum`."""
    delta: Expr
    """An elementary upper bound on `delta_sum`."""
    log_mass: Expr
    """log F(1)."""
    mean_ratio: Expr
    """F'(1) / F(1)."""
    epsilon_sum: Expr
    """At least sum |t(x) - h(x)|, and equal to it for one policy with a fixed amount unless the notes say not."""
    delta_sum: Expr
    """The same for sum x |t(x) - h(x)|."""
    leading_error: Expr
    """The first term in q of log P - log F."""
    leading_epsilon: Expr
    """The first term in q of `epsilon_sum`."""
    t0: Expr
    t: Expr
    """The coefficient of u^x in log P, for x >= 1. `t0` is that for x = 0."""
    h0: Expr
    h: Expr
    """The same for log F."""

    def __init__(self, scheme: Scheme, order: int | OrderRule | None) -> None:
        self._scheme, self._order = scheme, order
        self._formulas = formulas_of(scheme, order if isinstance(order, int) else None)
        vars(self).update(self.as_dict())

    def as_dict(self) -> dict[str, Expr]:
        return {name: self._formulas.found.get(name) for name in QUANTITIES}

    @property
    def notes(self) -> tuple[str, ...]:
        """What was not found, and why."""
        missing = self._formulas.missing
        advice = "" if isinstance(self._order, int) else "; try a number for the order"
        notes = [
            f"{NOT_FOUND} for {', '.join(name for name in QUANTITIES if missing.get(name) == reason)}: {reason}{advice}"
            for reason in dict.fromkeys(missing.values())
        ]
        if not self._formulas.is_sharp:
            notes.append("parts of the error were bounded separately; a number for the order gives the exact sums")
        if is_rule(self._order):
            notes.append("r is each policy's own order")
        return tuple(notes)

    def latex(self) -> str:
        """An align* environment, with the sums over policies."""
        found = {name: value for name, value in self.as_dict().items() if value is not None}
        return summed_over_policies(found, own_orders=is_rule(self._order))

    def evaluate(self, book: Portfolio, at: Iterable[Number] = ()) -> dict[str, Expr]:
        """The exact sums over a portfolio, with `mass` F(1), `mean` F'(1), and t(x) and h(x) at these amounts."""
        amounts = at if isinstance(at, Iterable) and not isinstance(at, str) else [at]
        return totals(self._scheme, self._order, as_portfolio(book), amounts)

    def __repr__(self) -> str:
        width = max(map(len, QUANTITIES))
        rows = (f"{name:{width}}  {NOT_FOUND if value is None else value}" for name, value in self.as_dict().items())
        return "\n".join([*rows, *self.notes])

    def _repr_latex_(self) -> str:
        return self.latex()


def derive(method: str | Scheme, order: Number | OrderRule | None = None) -> Derivation:
    """The closed forms of a method or a `Scheme`, from the definition that computes its values.

    The methods are "de-pril", "kornya" and "hipp", and "poisson", "poisson-odds" and "poisson-log" of order 0.
    The order is the symbol r unless it is given: a number, or a function of a policy's q and mean claim.

    >>> derive("hipp").epsilon
    (2*q)**(r + 1)/((1 - 2*q)*(r + 1))
    """
    if not isinstance(method, str | Scheme):
        raise InputError(f"expected a method's name or a Scheme, not {type(method).__name__}")
    scheme = named_scheme(method) if isinstance(method, str) else method
    is_general = order is None or str(order) == "r"
    if isinstance(method, str) and method.strip().lower().startswith("poisson"):
        if not is_general and str(order) != "0":
            raise InputError(f"only order 0 of {method} can be derived: Pitts's corrections have no coefficients h(x)")
        return Derivation(scheme, 1)
    if order is None or is_general:
        return Derivation(scheme, None)
    return Derivation(scheme, order if is_rule(order) else checked_order(order))


@cache
def named_scheme(name: str, extra: Part | None = None) -> Scheme:
    """A compound Poisson method, without Pitts's corrections, has no series: its log F is rate(q) (G - 1)."""
    spelled = name.strip().lower().replace("_", "-")
    if spelled not in DERIVABLE:
        raise InputError(f"{name!r} is not a method of the form exp(sum h(x) u^x): choose from {', '.join(DERIVABLE)}")
    if spelled in TRUNCATIONS:
        return Scheme(spelled, extra)
    return Scheme(extra=lambda q, g, r: RATES[spelled](q) * (g - 1) + (extra(q, g, r) if extra else 0))

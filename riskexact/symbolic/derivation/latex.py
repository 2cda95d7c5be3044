"""Derived quantities in LaTeX, as sums over the policies i = 1..n."""

from collections.abc import Iterable, Mapping

import sympy
from sympy.printing.latex import LatexPrinter

from riskexact.symbolic.derivation.symbols import G, mu, q, r
from riskexact.symbolic.parsing import Expr

_LABELS = {
    "epsilon": r"\varepsilon",
    "delta": r"\delta",
    "log_mass": r"\log F(1)",
    "mean_ratio": "F'(1)/F(1)",
    "mass": "F(1)",
    "mean": "F'(1)",
    "epsilon_sum": r"\varepsilon_{\Sigma}",
    "delta_sum": r"\delta_{\Sigma}",
    "leading_error": r"\log P - \log F",
    "leading_epsilon": r"\varepsilon_{\Sigma}",
    "t0": "t(0)",
    "t": "t(x)",
    "h0": "h(0)",
    "h": "h(x)",
}


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_g(self, call: Expr) -> str:
        return rf"g_{{i}}^{{*{self._print(call.args[0])}}}({self._print(call.args[1])})"

    def _print_Function(self, call: Expr, exp: str | None = None) -> str:
        return self._print_g(call) if call.func.__name__ == "g" else str(super()._print_Function(call, exp))


def summed_over_policies(summands: Mapping[str, Expr], *, own_orders: bool) -> str:
    indexed = {symbol: sympy.Symbol(f"{symbol}_i") for symbol in (q, mu, G, *[r] * own_orders)}
    indexed[1 - q] = sympy.Symbol("p_i")

    def total(summand: Expr) -> str:
        if summand == 0:
            return "0"
        if summand.is_Mul and summand.as_coeff_Mul()[0] < 0:
            return f"-{total(-summand)}"
        text = _Printer().doprint(summand.xreplace(indexed))
        return r"\sum_{i=1}^{n} " + (rf"\left[{text}\right]" if summand.is_Add else text)

    return _aligned([*((name, total(summand)) for name, summand in summands.items()), ("p_{i}", "1 - q_{i}")])


def as_equations(values: Mapping[str, Expr]) -> str:
    return _aligned((name, sympy.latex(value)) for name, value in values.items())


def _aligned(rows: Iterable[tuple[str, str]]) -> str:
    def line(name: str, right: str) -> str:
        relation = r"\sim" if name.startswith("leading") else "="
        return f"{_LABELS.get(name, name)} &{relation} {right}"

    return "\n".join([r"\begin{align*}", " \\\\\n".join(line(*row) for row in rows), r"\end{align*}"])

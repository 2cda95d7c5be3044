"""A series as text and as LaTeX."""

import re
from collections.abc import Callable

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import is_sympy, to_sympy
from riskexact.series.power_series import PowerSeries

_MOST_TERMS = 20


def as_text(series: PowerSeries, digits: int) -> str:
    def number(x: Element) -> str:
        return f"({x})" if is_sympy(x) and x.is_Add else _plain(x, digits)

    return _layout(series, number, lambda k: "u" if k == 1 else f"u^{k}", times="*", dots="...", group="({})")


def as_latex(series: PowerSeries, digits: int) -> str:
    import sympy

    def number(x: Element) -> str:
        if isinstance(x, fmpq) or is_sympy(x):
            text: str = sympy.latex(to_sympy(x))
            return rf"\left({text}\right)" if to_sympy(x).is_Add else text
        return re.sub(r"e\+?(-?[0-9]+)", r" \\cdot 10^{\1}", _plain(x, digits)).replace("+/-", r"\pm")

    def power(k: int) -> str:
        return "u" if k == 1 else f"u^{{{k}}}"

    return _layout(series, number, power, times=" ", dots=r"\cdots", group=r"\left({}\right)")


def _plain(x: Element, digits: int) -> str:
    if isinstance(x, arb):
        return str(x.unique_fmpz()) if x.is_integer() and abs(x) < 10**15 else x.str(digits)
    return str(x.context.nstr(x, digits)) if hasattr(x, "context") else str(x)


def _layout(
    series: PowerSeries,
    number: Callable[[Element], str],
    power: Callable[[int], str],
    *,
    times: str,
    dots: str,
    group: str,
) -> str:
    def term(k: int, c: Element) -> str:
        text = number(c)
        if k == 0:
            return text
        return text[:-1] + power(k) if text in ("1", "-1") else f"{text}{times}{power(k)}"

    nonzero = [(k, c) for k, c in enumerate(series.body) if not series.ring.is_zero(c)]
    terms = [term(k, c) for k, c in nonzero[:_MOST_TERMS]] + [dots] * (len(nonzero) > _MOST_TERMS)
    terms.append(f"O({power(len(series))})")
    if series.scale != 1:
        terms = [number(series.scale) + times + group.format(_joined(terms))]
    return _joined([number(series.offset), *terms] if series.offset != 0 else terms)


def _joined(terms: list[str]) -> str:
    return terms[0] + "".join(f" - {t[1:].lstrip()}" if t.startswith("-") else f" + {t}" for t in terms[1:])

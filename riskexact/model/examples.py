"""The portfolios of the literature."""

from collections.abc import Callable

from riskexact.errors import InputError
from riskexact.model.policy import Policy
from riskexact.model.portfolio import Portfolio


def _life_table(lives_by_q: dict[str, list[int]]) -> Portfolio:
    """From the number of lives insured for 1, 2, 3, ... units at each q."""
    return Portfolio(
        Policy(q, amount, count) for q, lives in lives_by_q.items() for amount, count in enumerate(lives, 1) if count
    )


def _gerber() -> Portfolio:
    """Gerber's 31 policies. Pitts (2004), Table 1."""
    return _life_table(
        {"0.03": [2, 3, 1, 2, 0], "0.04": [0, 1, 2, 2, 1], "0.05": [0, 2, 4, 2, 2], "0.06": [0, 2, 2, 2, 1]}
    )


def _kornya() -> Portfolio:
    """50,000 lives, in units of $50,000. Kornya (2007), Table 2."""
    return _life_table(
        {
            "0.00090": [1500, 1150, 1000, 450, 250, 200, 150, 100, 100, 100],
            "0.00095": [3750, 2875, 2500, 1125, 625, 500, 375, 250, 250, 250],
            "0.00222": [4500, 3450, 3000, 1350, 750, 600, 450, 300, 300, 300],
            "0.00534": [3750, 2875, 2500, 1125, 625, 500, 375, 250, 250, 250],
            "0.01515": [1600, 1300, 1100, 500, 300, 200],
        }
    )


def _klugman() -> Portfolio:
    """900 policies with exponential claims, after Klugman, Panjer and Willmot. Pitts (2004), Table 5."""
    return Portfolio(
        [
            Policy("0.03", "exponential 5", 400),
            Policy("0.07", "exponential 3", 300),
            Policy("0.1", "exponential 2", 200),
        ]
    )


EXAMPLES: dict[str, Callable[[], Portfolio]] = {
    "gerber": _gerber,
    "gerber100": lambda: _gerber() * 100,
    "kornya": _kornya,
    "klugman": _klugman,
}


def example(name: str) -> Portfolio:
    """A built-in portfolio: "gerber", "gerber100", "kornya" or "klugman"."""
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"there is no example {name!r}: choose from {', '.join(EXAMPLES)}")
    return EXAMPLES[name]()

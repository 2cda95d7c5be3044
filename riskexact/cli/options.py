"""Options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from riskexact.arithmetic.precision import DEFAULT_DIGITS, checked_digits
from riskexact.distribution.engines.selector import AUTOMATIC, ENGINE_NAMES
from riskexact.methods.catalogue import FACTORS, METHODS

digits_option = click.option(
    "--digits",
    type=int,
    metavar="N",
    default=DEFAULT_DIGITS,
    show_default=True,
    callback=lambda _context, _option, digits: checked_digits(digits),
    help="Significant digits, all of them correct.",
)

engine_option = click.option(
    "--engine", type=click.Choice(ENGINE_NAMES), default=AUTOMATIC, help="Force one way of computing."
)

factors_option = click.option(
    "--factors",
    type=click.Choice(FACTORS),
    help="For Pitts's corrections: one factor for all policies, or one each.  [default: common]",
)


def method_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds --method, --order and --engine, the arguments of `distribution_by_name`."""
    method = click.option("--method", metavar="NAME", default="exact", help=f"{', '.join(METHODS)}.  [default: exact]")
    order = click.option("--order", type=int, metavar="R", help="The approximation's order.  [default: its lowest]")
    return method(order(engine_option(command)))

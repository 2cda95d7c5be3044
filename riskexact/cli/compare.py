"""riskexact compare."""

import click
from click.core import ParameterSource
from flint import fmpq

from riskexact import limits
from riskexact.cli.model_argument import MODEL_HELP, model_argument
from riskexact.cli.options import digits_option, engine_option, factors_option
from riskexact.cli.output import Output, output_options
from riskexact.cli.plot_option import PlotFile, plot_option
from riskexact.cli.ranges import parse_points
from riskexact.cli.unit_options import unit_options
from riskexact.io.reports.comparison import MEASURES, Comparison, compared
from riskexact.io.table import Table
from riskexact.methods.catalogue import METHODS
from riskexact.model.portfolio import Portfolio

_OVERVIEW_DIGITS = 3
_EPILOG = f"""{MODEL_HELP}

With no --method, the text format is an overview with one line for each method and order.

\b
Examples:
  riskexact compare gerber
  riskexact compare kornya --method hipp --method kornya --order 1..3 --digits 5
  riskexact compare gerber --method hipp --order 1..8 --plot errors.svg
  riskexact compare book.csv --tolerance 1e-6"""


@click.command(epilog=_EPILOG)
@model_argument
@unit_options
@click.option("--method", "methods", metavar="NAME", multiple=True, help=f"Repeatable: {', '.join(list(METHODS)[1:])}.")
@click.option("--order", metavar="LIST", help="Orders, such as 2 or 1..3.")
@click.option("--tolerance", metavar="T", help="Give each method's lowest order that is guaranteed to meet T.")
@click.option(
    "--measure",
    type=click.Choice(MEASURES),
    default="kolmogorov",
    show_default=True,
    help="What --tolerance, --plot and the overview's bound are about.",
)
@factors_option
@engine_option
@digits_option
@plot_option
@output_options
def command(
    book: Portfolio,
    methods: tuple[str, ...],
    order: str | None,
    tolerance: str | None,
    measure: str,
    factors: str | None,
    engine: str,
    digits: int,
    plot: PlotFile | None,
    output: Output,
) -> None:
    """Show true errors beside every bound."""
    orders = None if order is None else parse_points(order, fmpq(1), "--order")
    limits.require_at_most(max(map(int, orders or []), default=0), limits.ORDER, "the order", "use the exact method")
    if output.format == "text" and not methods and tolerance is None:
        is_default = click.get_current_context().get_parameter_source("digits") is ParameterSource.DEFAULT
        table = Comparison(book, _OVERVIEW_DIGITS if is_default else digits, engine, factors).overview(orders, measure)
    else:
        table = compared(Comparison(book, digits, engine, factors), methods or None, orders, tolerance, measure)
    output.table(table, notes_are_results=True)
    if plot:
        if tolerance is not None and len(table):
            table = _up_to_lowest_orders(Comparison(book, _OVERVIEW_DIGITS, engine, factors), table)
        plot.draw(table, "true errors and their bounds", measure=measure)


def _up_to_lowest_orders(comparison: Comparison, lowest: Table) -> Table:
    """The way to a tolerance: one point for each method would make no picture."""
    methods, highest = lowest["method"], max(lowest["order"])
    orders = {order for name in methods for order in METHODS[name].orders if order <= highest}
    return comparison.in_full(methods, sorted(orders))

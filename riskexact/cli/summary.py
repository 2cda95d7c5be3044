"""riskexact summary."""

import click

from riskexact.cli.model_argument import MODEL_HELP, model_argument
from riskexact.cli.options import digits_option, factors_option, method_options
from riskexact.cli.output import Output, note, output_options
from riskexact.cli.unit_options import Unrounded, unit_options_with_unrounded
from riskexact.io.reports.bracket import bracket
from riskexact.io.reports.summary import DEFAULT_LEVELS, summary
from riskexact.methods.catalogue import distribution_by_name
from riskexact.model.portfolio import Portfolio

_EPILOG = f"""{MODEL_HELP}

\b
Examples:
  riskexact summary gerber
  riskexact summary book.csv --levels 99%,99.5%,99.9% --digits 30
  riskexact summary book.csv --unit 1000 --rounding split
  riskexact summary kornya --method de-pril --order 3 --format json"""


@click.command(epilog=_EPILOG)
@model_argument
@unit_options_with_unrounded
@method_options
@factors_option
@click.option("--levels", metavar="LIST", default=",".join(DEFAULT_LEVELS), show_default=True)
@digits_option
@output_options
def command(
    book: Portfolio,
    unrounded: Unrounded | None,
    method: str,
    order: int | None,
    engine: str,
    factors: str | None,
    levels: str,
    digits: int,
    output: Output,
) -> None:
    """Give the moments, value at risk, TVaR and CTE."""
    distribution = distribution_by_name(book, method, order, engine, factors)
    is_exact = distribution.method == "exact"
    ends = bracket(unrounded.book, unrounded.unit) if unrounded and is_exact else None
    output.table(summary(distribution, levels.split(","), digits, bracket=ends))
    if unrounded and not is_exact:
        note("only --method exact gives a bracket for the values without rounding")

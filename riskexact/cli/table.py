"""riskexact table."""

import click

from riskexact.arithmetic.scalars import plain_text, rational
from riskexact.cli.model_argument import MODEL_HELP, model_argument
from riskexact.cli.options import digits_option, factors_option, method_options
from riskexact.cli.output import Output, note, output_options
from riskexact.cli.plot_option import PlotFile, plot_option
from riskexact.cli.ranges import parse_points
from riskexact.cli.unit_options import Unrounded, unit_options_with_unrounded
from riskexact.distribution.distribution import Distribution
from riskexact.distribution.grid import useful_amounts
from riskexact.errors import InputError, UndefinedError
from riskexact.io.reports.bracket import BRACKETED, bracket
from riskexact.io.reports.values import DEFAULT_COLUMNS, checked_columns, value_rows
from riskexact.methods.catalogue import distribution_by_name
from riskexact.methods.exact import exact
from riskexact.model.portfolio import Portfolio

_EPILOG = f"""{MODEL_HELP}

\b
Examples:
  riskexact table gerber --at 0..10 --exact
  riskexact table kornya --at 400..700:50,5000 --columns pmf,sf --digits 50
  riskexact table kornya --at 0..6000:10 --plot tail.png
  riskexact table book.csv --method hipp --order 2 --format csv"""


@click.command(epilog=_EPILOG)
@model_argument
@unit_options_with_unrounded
@method_options
@factors_option
@click.option("--at", metavar="LIST", help="Amounts: 0..20,50 or 0..1000:100.  [default: a useful range]")
@click.option("--columns", metavar="LIST", help=f"Any of these, or pdf.  [default: {','.join(DEFAULT_COLUMNS)}]")
@click.option("--exact", "in_exact_form", is_flag=True, help="Print fractions, or closed forms, in place of digits.")
@click.option(
    "--bracket", "as_bracket", is_flag=True, help="With --unit: certain ends for the values without rounding."
)
@digits_option
@plot_option
@output_options
def command(
    book: Portfolio,
    unrounded: Unrounded | None,
    method: str,
    order: int | None,
    engine: str,
    factors: str | None,
    at: str | None,
    columns: str | None,
    in_exact_form: bool,
    as_bracket: bool,
    digits: int,
    plot: PlotFile | None,
    output: Output,
) -> None:
    """Tabulate probabilities and stop-loss premiums."""
    chosen = None if columns is None else checked_columns(columns)
    distribution = distribution_by_name(book, method, order, engine, factors)
    if as_bracket:
        if unrounded is None:
            raise InputError("--bracket needs --unit, to whose multiples it rounds each claim down and up")
        if distribution.method != "exact" or in_exact_form or plot:
            raise InputError("--bracket does not go with an approximation, --exact or --plot")
        points = None if at is None else parse_points(at, unrounded.unit, "--at")
        output.table(bracket(unrounded.book, unrounded.unit).table(points, chosen or BRACKETED, digits))
        return
    # Rounded amounts may all be multiples of more than the unit, but a range should not depend on that.
    step = unrounded.unit if unrounded and at is not None else rational(distribution.step or 1)
    if at is not None:
        amounts = parse_points(at, step, "--at")
    else:
        # Every method gets the rows of the true distribution, so that their tables line up.
        amounts = useful_amounts(distribution if method == "exact" else exact(book))
        if distribution.step and len(amounts) > 1 and (interval := amounts[1] - amounts[0]) > step:
            note(f"one row every {plain_text(interval)}, on a lattice of step {plain_text(step)}: --at gives others")
    quantities = chosen or _usual_columns(distribution, output, may_lack_mean=unrounded is not None)
    output.rows(["s", *quantities], value_rows(distribution, amounts, quantities, digits, exact=in_exact_form))
    if plot:
        plot.draw(distribution, _described(distribution), at=amounts, columns=chosen)


def _described(distribution: Distribution) -> str:
    if distribution.method == "exact":
        return "the exact distribution of total claims"
    return f"the {distribution.method} approximation of order {distribution.order}"


def _usual_columns(distribution: Distribution, output: Output, *, may_lack_mean: bool) -> list[str]:
    columns = list(DEFAULT_COLUMNS)
    if distribution.step is None and output.format == "text":
        # A reader has no use for a column of zeros, but a program counts on its columns.
        columns[0] = "pdf"
    if may_lack_mean:
        try:
            distribution.mean(digits=1)
        except UndefinedError as error:
            columns.remove("stop_loss")
            note(f"stop_loss is left out, as {error}")
    return columns

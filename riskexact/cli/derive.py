"""riskexact derive."""

from collections.abc import Mapping
from pathlib import Path

import click
import sympy

from riskexact.arithmetic.precision import certify
from riskexact.arithmetic.scalars import rational
from riskexact.cli.model_argument import MODEL_HELP
from riskexact.cli.options import digits_option
from riskexact.cli.output import Output, note, output_options
from riskexact.cli.ranges import parse_points
from riskexact.cli.status import Status
from riskexact.errors import InputError
from riskexact.io.cells import Cell, Exact
from riskexact.io.reading.model_file import read_model
from riskexact.io.reading.options import ReadOptions
from riskexact.io.table import Table
from riskexact.methods.custom import Part, Scheme
from riskexact.methods.exact import exact
from riskexact.model.examples import EXAMPLES, example
from riskexact.model.portfolio import Portfolio
from riskexact.symbolic.derivation.derive import DERIVABLE, NOT_FOUND, derive, named_scheme
from riskexact.symbolic.derivation.latex import as_equations
from riskexact.symbolic.derivation.symbols import G, k, q, r
from riskexact.symbolic.parsing import Expr, evaluated, parse_expression

_LEGEND = (
    "Each row is one policy's share of a sum over the policies, for 0 < q < 1/2. mu is its mean claim, G the "
    "claim's generating function, and g(k, x) the probability that k claims add up to x."
)
_EPILOG = f"""METHOD is {", ".join(DERIVABLE)}, or the k-th term of a series of your own for one policy's log F, in q,
p = 1 - q, G and k. {MODEL_HELP}

\b
Examples:
  riskexact derive kornya
  riskexact derive hipp --order 2 --format latex
  riskexact derive de-pril --order 3 --model gerber --at 0..2
  riskexact derive kornya --extra "p*(-q/p)**(r+1)*(1-G)"
  riskexact derive "(-1)**(k+1)*(q/p)**k*G**k/k" --extra "log(p)" """


@click.command(epilog=_EPILOG)
@click.argument("method")
@click.option("--order", metavar="R", help="A number.  [default: the symbol r]")
@click.option("--extra", metavar="FORMULA", help="Add this to log F: a polynomial in G, with q, p and r.")
@click.option("--model", metavar="MODEL", help="Sum over this portfolio, exactly.")
@click.option("--at", metavar="LIST", help="With --model and --order: the amounts x of t(x) and h(x).")
@digits_option
@output_options
def command(
    method: str, order: str | None, extra: str | None, model: str | None, at: str | None, digits: int, output: Output
) -> Status:
    """Derive a method's error bounds in closed form."""
    if at is not None and model is None:
        raise InputError("--at needs --model")
    derivation = derive(_scheme(method, extra), order)
    notes = list(derivation.notes)
    if model is not None:
        book = _book(model)
        amounts = [] if at is None else parse_points(at, rational(exact(book).step or 1), "--at")
        values = derivation.evaluate(book, amounts)
        latex = as_equations(values) if output.format == "latex" else ""
        table = _totals(values, digits, notes, value_first=output.format == "text")
    else:
        latex = derivation.latex() if output.format == "latex" else ""
        rows = [(name, NOT_FOUND if value is None else Exact(value)) for name, value in derivation.as_dict().items()]
        table = Table(["quantity", "expression"], rows, [_LEGEND] * (output.format == "text") + notes)
    if latex:
        output.lines(latex.splitlines())
        for text in notes:
            note(text)
    else:
        output.table(table, notes_are_results=True)
    return Status.UNDECIDED if model is None and derivation.epsilon is None else Status.DONE


def _book(model: str) -> Portfolio:
    if model in EXAMPLES and not Path(model).is_file():
        return example(model)
    book, notes, _ = read_model(model, ReadOptions())
    for text, _ in notes:
        note(text)
    return book


def _scheme(method: str, extra: str | None) -> Scheme | str:
    is_name = method.strip().replace("-", "").replace("_", "").isalpha() and method.strip() not in tuple("qpGgk")
    if extra is None:
        return method if is_name else Scheme(_part(method, k))
    return named_scheme(method, _part(extra, r)) if is_name else Scheme(_part(method, k), _part(extra, r))


def _part(text: str, index: Expr) -> Part:
    formula = parse_expression(text, {"p": 1 - q, "g": G})
    if strangers := formula.free_symbols - {q, G, index}:
        raise InputError(f"{text!r} may use q, p, G and {index}, but not {min(map(str, strangers))}")

    def part(_q: Expr, _g: Expr, n: Expr) -> Expr:
        with sympy.evaluate(False):
            written = formula.xreplace({index: n})
        return evaluated(written).doit() if n.is_Integer else formula

    return part


def _totals(values: Mapping[str, Expr], digits: int, notes: list[str], *, value_first: bool) -> Table:
    """An exact sum can be many lines long, so on a screen the digits come before it."""

    def in_digits(value: Expr) -> Cell:
        return None if value.free_symbols else certify(lambda ring: ring(value), digits)

    step = -1 if value_first else 1
    rows = ([name, *[Exact(value), in_digits(value)][::step]] for name, value in values.items())
    return Table(["quantity", *["expression", "value"][::step]], rows, notes)

"""riskexact derive."""

from collections.abc import Mapping
from typing import Any

import click
import sympy

from riskexact import limits
from riskexact.arithmetic.precision import certify
from riskexact.arithmetic.scalars import rational
from riskexact.cli.model_argument import MODEL_HELP, model_argument
from riskexact.cli.options import digits_option
from riskexact.cli.output import Output, note, output_options
from riskexact.cli.ranges import parse_points
from riskexact.cli.status import Status
from riskexact.errors import InputError
from riskexact.io.cells import Cell, Exact
from riskexact.io.table import Table
from riskexact.methods.custom import Part, Scheme
from riskexact.methods.exact import exact
from riskexact.symbolic.derivation.derive import DERIVABLE, NOT_FOUND, derive, named_scheme
from riskexact.symbolic.derivation.latex import as_equations
from riskexact.symbolic.derivation.symbols import G, k, q, r
from riskexact.symbolic.parsing import Expr, evaluated, parse_expression

_LONGEST_SUM = 200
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


# Here MODEL is an option, but it is read as the other commands read their argument.
_read_book = model_argument(lambda book: book)
_READING_OPTIONS = [each for each in click.command()(_read_book).params if isinstance(each, click.Option)]


@click.command(epilog=_EPILOG)
@click.argument("method")
@click.option("--order", metavar="R", help="A number.  [default: the symbol r]")
@click.option("--extra", metavar="FORMULA", help="Add this to log F: a polynomial in G, with q, p and r.")
@click.option("--model", metavar="MODEL", help="Sum over this portfolio, exactly.")
@click.option("--at", metavar="LIST", help="With --model and --order: the amounts x of t(x) and h(x).")
@digits_option
@output_options
def command(
    method: str,
    order: str | None,
    extra: str | None,
    model: str | None,
    at: str | None,
    digits: int,
    output: Output,
    **reading: Any,
) -> Status:
    """Derive a method's error bounds in closed form."""
    if model is None and (given := [name for name, value in {"at": at, **reading}.items() if value is not None]):
        raise InputError(f"--{given[0].replace('_', '-')} needs --model")
    derivation = derive(_scheme(method, extra), order)
    notes = list(derivation.notes)
    if model is not None:
        book = _read_book(model=model, **reading)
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


command.params += _READING_OPTIONS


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
        return _written_out(evaluated(written)) if n.is_Integer else formula

    return part


def _written_out(formula: Expr) -> Expr:
    """Sums term by term, from the outside in: sympy's closed forms branch on the values of q and G."""
    if not isinstance(formula, sympy.Sum):
        return formula.func(*map(_written_out, formula.args)) if formula.has(sympy.Sum) else formula
    *inner, (index, first, last) = formula.limits
    if not (first.is_Integer and last.is_Integer):
        raise InputError(f"a sum in a scheme must run between whole numbers, not from {first} to {last}")
    limits.require_at_most(int(last - first) + 1, _LONGEST_SUM, "the length of a sum in a scheme", "shorten it")
    term = sympy.Sum(formula.function, *inner) if inner else formula.function
    with sympy.evaluate(False):
        terms = [term.xreplace({index: sympy.Integer(n)}) for n in range(first.p, last.p + 1)]
    return sympy.Add(*(_written_out(evaluated(each)) for each in terms))


def _totals(values: Mapping[str, Expr], digits: int, notes: list[str], *, value_first: bool) -> Table:
    """An exact sum can be many lines long, so on a screen the digits come before it."""

    def in_digits(value: Expr) -> Cell:
        return None if value.free_symbols else certify(lambda ring: ring(value), digits)

    step = -1 if value_first else 1
    rows = ([name, *[Exact(value), in_digits(value)][::step]] for name, value in values.items())
    return Table(["quantity", *["expression", "value"][::step]], rows, notes)

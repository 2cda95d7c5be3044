"""The `riskexact` program: its commands, and the one place where errors become messages and exit statuses."""

import importlib
import signal
import sys
from collections.abc import Sequence

import click

from riskexact import __version__
from riskexact.cli.progress_bar import progress_bar
from riskexact.cli.status import Status
from riskexact.errors import RiskExactError
from riskexact.io.cells import printable

# Each is the `command` of the module of its name, imported only when it runs: some of them need sympy.
_COMMANDS = ("table", "summary", "compare", "derive", "prove", "verify", "check")

_EXAMPLES = """\b
Examples:
  riskexact table gerber --exact
  riskexact summary book.csv --levels 0.99,0.995 --digits 30
  riskexact compare gerber --method hipp --order 1..3
  riskexact derive kornya
  riskexact prove "q/(1-q) < 2*q" --given "0 < q < 1/2"
  riskexact check book.csv values.csv --require 10

Exit status: 0 done or proved; 1 refuted, or a check failed; 2 bad input, or past a limit; 3 undecided."""


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return importlib.import_module(f"riskexact.cli.{cmd_name}").command if cmd_name in _COMMANDS else None


@click.group(
    cls=_LazyGroup, epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, prog_name="riskexact")
def program() -> None:
    """Exact and certified aggregate claims distributions, error bounds and verification."""


def run(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit status."""
    try:
        with progress_bar():
            return int(program.main(list(arguments), "riskexact", standalone_mode=False) or Status.DONE)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
    except click.ClickException as error:
        _complain(" ".join(error.format_message().split()))
    except RiskExactError as error:
        _complain(str(error))
    except MemoryError:
        _complain("out of memory: ask for fewer values or fewer digits")
    return Status.BAD_INPUT


def main() -> None:
    # FLINT holds the interpreter through a long call, so Python's own handler for Ctrl-C could wait for minutes.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.set_int_max_str_digits(0)
    sys.exit(run(sys.argv[1:]))


def _complain(message: str) -> None:
    for line in message.split("\n"):
        click.echo(f"riskexact: {printable(line)}", err=True)

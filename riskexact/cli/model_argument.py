"""The MODEL argument."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from riskexact.io.portfolio_reader import read_portfolio
from riskexact.model.examples import EXAMPLES, example

MODEL_HELP = f"MODEL is a file, - for standard input, or a built-in example: {', '.join(EXAMPLES)}."


def model_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds MODEL, and passes its portfolio to the command as `book`."""

    @click.argument("model")
    @wraps(command)
    def with_book(model: str, **options: Any) -> Any:
        is_example = model in EXAMPLES and not Path(model).is_file()
        return command(book=example(model) if is_example else read_portfolio(model), **options)

    return with_book

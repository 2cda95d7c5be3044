"""The model files of the benchmarks, drawn from a fixed seed."""

import random
from collections.abc import Callable
from pathlib import Path

Amount = Callable[[random.Random], int]


def write_lives(path: Path, lives: int, amount: Amount) -> Path:
    """Each life has its own q, uniform on 0.0005..0.02 with six decimals."""
    draw = random.Random(1)
    rows = (f"0.{draw.randint(500, 20_000):06d},{amount(draw)}\n" for _ in range(lives))
    path.write_text("q,amount\n" + "".join(rows))
    return path


def up_to(largest: int) -> Amount:
    return lambda draw: draw.randint(1, largest)


def sum_insured(draw: random.Random) -> int:
    """Lognormal about a median of 200,000, rounded to 1,000 and at most 2,000,000."""
    return 1000 * min(2000, max(1, round(draw.lognormvariate(5.3, 0.9))))

"""Three ordinary ways to compute a distribution in floats, and what `check` finds in each.

    python docs/scripts/float_methods.py [FOLDER]

prints the table in docs/checking-your-numbers.md. With a folder, it also saves each model and its values there.
"""

import sys
from pathlib import Path
from statistics import median_low

import numpy as np
import pandas as pd
from scipy.stats import poisson_binom

import riskexact as rx


def with_scipy():
    """500 lives insured for 1, with q from 0.0001 to 0.05."""
    q, s = np.arange(1, 501) / 10_000, np.arange(301)
    law = poisson_binom(q)
    return pd.DataFrame({"q": q, "amount": 1}), pd.DataFrame({"s": s, "pmf": law.pmf(s), "sf": law.sf(s)})


def with_fft():
    """Gerber's 31 policies: multiply the transforms, on a grid that is longer than the largest total."""
    rows = [(float(row.q), int(str(row.severity)), row.count) for row in rx.example("gerber")]
    z = np.exp(-2j * np.pi * np.arange(128) / 128)
    pmf = np.fft.ifft(np.prod([(1 - q + q * z**amount) ** count for q, amount, count in rows], axis=0)).real
    return pd.DataFrame(rows, columns=["q", "amount", "count"]), pd.DataFrame({"s": range(98), "pmf": pmf[:98]})


def with_panjer():
    """100 policies with q = 0.8, which pay 1 or 10: Panjer's recursion for a binomial count."""
    n, q, severity = 100, 0.8, {1: 0.5, 10: 0.5}
    a, b = -q / (1 - q), (n + 1) * q / (1 - q)
    pmf = [(1 - q) ** n]
    for s in range(1, 1001):
        pmf.append(sum((a + b * x / s) * mass * pmf[s - x] for x, mass in severity.items() if x <= s))
    model = pd.DataFrame({"q": [q], "amount": ["1:0.5 10:0.5"], "count": [n]})
    return model, pd.DataFrame({"s": range(1001), "pmf": pmf})


METHODS = {"poisson_binom": with_scipy, "fft": with_fft, "panjer": with_panjer}


def findings(name, model, values):
    """A row of the table for each quantity."""
    book = rx.read_portfolio(model)
    for quantity in values.columns[1:]:
        result = rx.check(book, values[["s", quantity]])
        digits, lost_from = result["correct_digits"], result.tail_lost_from.get(quantity)
        size = "" if lost_from is None else getattr(rx.exact(book), quantity)(lost_from, digits=1)
        yield (
            name,
            quantity,
            len(result),
            max(digits),
            median_low(digits),
            lost_from or "",
            size,
            len(result.impossible),
        )


def main(folder=None):
    print("| method | quantity | values | most digits | median | tail lost from s | true value there | impossible |")
    print("|---" * 8 + "|")
    for name, method in METHODS.items():
        model, values = method()
        if folder is not None:
            Path(folder).mkdir(parents=True, exist_ok=True)
            model.to_csv(Path(folder, f"{name}-model.csv"), index=False)
            values.to_csv(Path(folder, f"{name}-values.csv"), index=False)
        for row in findings(name, model, values):
            print("| " + " | ".join(map(str, row)) + " |")


if __name__ == "__main__":
    main(*sys.argv[1:2])

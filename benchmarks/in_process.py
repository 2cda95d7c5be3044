"""The work that the command line has no single command for. Arguments: gerber100, or questions TIMES."""

import sys
import time

import riskexact as rx


def exact_values() -> None:
    """Prints the CPU seconds for all of gerber100's values, as fractions in lowest terms."""
    rx.exact(rx.example("gerber")).symbolic.pmf(0)  # Imports sympy.
    start = time.process_time()
    values = rx.exact(rx.example("gerber100")).symbolic.pmf(range(9701))
    print(time.process_time() - start)
    assert len(values) == 9701


def questions(times: int) -> None:
    S = rx.exact(rx.example("kornya") * times)
    s = round(1.5 * float(S.mean()))
    print(S.pmf(s, digits=40), S.sf(s, digits=40), S.ppf("0.995"))


if __name__ == "__main__":
    if sys.argv[1] == "gerber100":
        exact_values()
    else:
        questions(int(sys.argv[2]))

"""Runs each benchmark beside its peers, and prints the table of docs/performance.md."""

import argparse
import compileall
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path

import books
from timing import Run, is_installed, timed

import riskexact
from riskexact.methods.catalogue import METHODS

HERE = Path(__file__).parent
Row = tuple[str, str, str, str, str]


@dataclass(frozen=True)
class Bench:
    folder: Path
    repeats: int

    def riskexact(self, *arguments: object) -> Run:
        return self.python("-m", "riskexact", *arguments, "--format", "csv")

    def python(self, *arguments: object) -> Run:
        return timed([sys.executable, *arguments], self.repeats)

    def lives(self, lives: int, amount: books.Amount) -> Path:
        return books.write_lives(self.folder / "book.csv", lives, amount)


def versus(work: str, ours: float, peer: str, theirs: float, aim: float | None, remark: str = "") -> Row:
    """`aim` is how many times faster than the peer we set out to be."""
    ratio = f"{theirs / ours:.1f} times faster" if theirs >= ours else f"**{ours / theirs:.1f} times slower**"
    wish = "" if aim is None else verdict(f"{aim} times faster" if aim > 1 else "as fast", theirs >= aim * ours)
    return work, f"{ours:.2f} s", f"{peer}: {theirs:.2f} s{remark}", ratio, wish


def missing(work: str, ours: float, peer: str) -> Row:
    return work, f"{ours:.2f} s", f"{peer} is not installed", "", ""


def verdict(aim: str, is_met: bool) -> str:
    return f"{aim}: {'met' if is_met else '**missed**'}"


def accuracy(ours: Run, theirs: Run) -> str:
    """How the peer's floats compare with the certified values."""
    truths = [Decimal(line.split(",")[1]) for line in ours.output.splitlines()[1:]]
    errors = [abs(Decimal(value) / truth - 1) for value, truth in zip(theirs.output.split(), truths, strict=True)]
    digits = sorted(max(0, -error.adjusted() - 1) if error else 17 for error in errors)
    if len(digits) == 1:
        return f", {digits[0]} digits right"
    return f", median {digits[len(digits) // 2]} digits right, none in {digits.count(0):,} values"


def long_table(bench: Bench) -> Iterator[Row]:
    work, path = "100,000 lives, amounts 1..10, pmf on 0..12000, 30 digits", bench.lives(100_000, books.up_to(10))
    ours = bench.riskexact("table", path, "--at", "0..12000", "--columns", "pmf", "--digits", 30)
    if not is_installed("PoissonBinomial"):
        yield missing(work, ours.seconds, "R's PoissonBinomial")
        return
    for method, aim, repeats in (("Convolve", 5, 1), ("DivideFFT", 1, bench.repeats)):
        theirs = timed(["Rscript", HERE / "peers/poisson_binomial.R", path, 12000, method], repeats)
        yield versus(work, ours.seconds, f"R `dgpbinom`, {method}", theirs.seconds, aim, accuracy(ours, theirs))
        work = "the same"


def one_value(bench: Bench) -> Iterator[Row]:
    work, path = "100,000 lives, amount 1, one pmf near 1e-50, 30 digits", bench.lives(100_000, books.up_to(1))
    ours = bench.riskexact("table", path, "--at", 1530, "--columns", "pmf", "--digits", 30)
    for module, peer, aim in (("scipy", "scipy `poisson_binom`", 3), ("fast_poibin", "fast-poibin", None)):
        if is_installed(module):
            theirs = bench.python(HERE / "peers/one_amount.py", path, 1530, module)
            yield versus(work, ours.seconds, peer, theirs.seconds, aim, accuracy(ours, theirs))
        else:
            yield missing(work, ours.seconds, peer)
        work = "the same"


def billion_lives(bench: Bench) -> Iterator[Row]:
    large, small = (bench.python(HERE / "in_process.py", "questions", times).seconds for times in (20_000, 1))
    work = "`kornya` times 20,000 (1e9 lives): pmf and sf at 1.5 times the mean, 40 digits; the 99.5% quantile"
    aim = verdict("at most 3 times", large <= 3 * small)
    yield work, f"{large:.2f} s", f"`kornya` itself: {small:.2f} s", f"{large / small:.1f} times its time", aim


def exact_values(bench: Bench) -> Iterator[Row]:
    def reported(command: list[object]) -> float:
        return min(float(timed(command, 1).output) for _ in range(bench.repeats))

    work = "`gerber100`, all 9,701 exact values, in process"
    ours = reported([sys.executable, HERE / "in_process.py", "gerber100"])
    if is_installed("gp"):
        theirs = reported(["gp", "-q", "-f", "-s", "1000M", HERE / "peers/gerber100.gp"])
        yield versus(work, ours, "PARI/GP's product of integer polynomials", theirs, 2)
    else:
        yield missing(work, ours, "PARI/GP")


def million_lives(bench: Bench) -> Iterator[Row]:
    large, small = (
        bench.riskexact("summary", bench.lives(lives, books.up_to(100)), "--levels", "0.99,0.995,0.999")
        for lives in (1_000_000, 100_000)
    )
    is_met = large.seconds <= min(30, 12 * small.seconds) and large.megabytes < 2048
    yield (
        "1,000,000 lives, amounts 1..100, `summary` at three levels",
        f"{large.seconds:.2f} s, {large.megabytes:,.0f} MB",
        f"100,000 lives: {small.seconds:.2f} s",
        f"{large.seconds / small.seconds:.1f} times its time",
        verdict("at most 12 times, 30 s and 2 GB", is_met),
    )


def many_digits(bench: Bench) -> Iterator[Row]:
    def seconds(name: str) -> float:
        orders = METHODS[name].orders
        order = ["--order", 2] if 2 in orders else []
        at = ["--at", 20, "--columns", "cdf" if name == "normal" else "pmf", "--digits", 10_000]
        return bench.riskexact("table", "gerber", "--method", name, *order, *at).seconds

    slowest, name = max((seconds(name), name) for name in METHODS)
    work = f"`gerber`, pmf(20) to 10,000 digits: the slowest of {len(METHODS)} methods at order 2, `{name}`"
    yield work, f"{slowest:.2f} s", "", "", verdict("a second", slowest <= 1)


def everyday(bench: Bench) -> Iterator[Row]:
    seconds = bench.riskexact("table", "kornya", "--at", "0..1300", "--digits", 50).seconds
    yield "`table kornya --at 0..1300 --digits 50`", f"{seconds:.2f} s", "", "", verdict("a second", seconds <= 1)
    for lives in (20_000, 2_000):
        seconds = bench.riskexact("summary", bench.lives(lives, books.sum_insured)).seconds
        yield f"{lives:,} lives, sums insured in thousands up to 2,000,000, `summary`", f"{seconds:.2f} s", "", "", ""


BENCHMARKS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    function.__name__.replace("_", "-"): function
    for function in (long_table, one_value, billion_lives, exact_values, million_lives, many_digits, everyday)
}


def machine() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if line.startswith("model name")] if info.exists() else []
    processor = names[0].partition(":")[2].strip() if names else platform.machine()
    return (
        f"{processor}, {platform.system()}, Python {platform.python_version()}, python-flint {version('python-flint')}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(BENCHMARKS)}; all by default")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command, of which the quickest counts")
    options = parser.parse_args()
    if options.repeats < 1 or not set(options.names) <= set(BENCHMARKS):
        parser.error(f"give 1 or more repeats, and names from {', '.join(BENCHMARKS)}")
    # As pip does when it installs: otherwise a checkout may compile its sources anew in every process.
    compileall.compile_dir(Path(riskexact.__file__).parent, quiet=2)
    print(f"Measured on {machine()}, with `--repeats {options.repeats}`.\n")
    print("| work | riskexact | compared with | result | aim |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.names or BENCHMARKS:
            for row in BENCHMARKS[name](Bench(Path(folder), options.repeats)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

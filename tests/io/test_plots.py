import math
import subprocess
import sys

import matplotlib
import mpmath
import pytest

import riskexact as rx

GERBER = rx.example("gerber")
COINS = rx.exact(rx.Policy("0.001", 1, count=400))


def lines(axes):
    return {line.get_label(): dict(line.get_xydata().tolist()) for line in axes.lines}


def test_the_tail_goes_below_the_least_double():
    axes = rx.plot(COINS, at=range(401), columns=["pmf"]).axes[-1]
    heights = lines(axes)["$P(S = s)$"]
    for s in (0, 150, 400):
        assert heights[s] == pytest.approx(math.log10(math.comb(400, s) * 999 ** (400 - s)) - 1200, abs=1e-5)
    assert axes.get_ylim()[0] < -1200
    assert r"$P(S = s)$ = $1.00 \times 10^{-1200}$" in [text.get_text() for text in axes.texts]


def test_negative_values_are_marked_and_never_joined_to_the_line():
    approximation = rx.kornya(GERBER, order=2)
    values = dict(enumerate(approximation.pmf(range(60))))
    negative = {s: float(mpmath.log10(-mpmath.mpf(value))) for s, value in values.items() if value < 0}
    axes = rx.plot(approximation, at=range(60), columns=["pmf"]).axes[-1]
    assert negative
    assert dict(axes.lines[1].get_xydata().tolist()) == pytest.approx(negative, abs=1e-5)
    assert {s for s, height in lines(axes)["$P(S = s)$"].items() if math.isnan(height)} == set(negative)


@pytest.mark.parametrize("exact", [False, True])
def test_a_table_is_drawn_like_its_distribution(exact):
    approximation = rx.hipp(GERBER)
    drawn = rx.plot(rx.table(approximation, [3, 1, 2], ["sf"], 400, exact=exact)).axes[-1]
    expected = {s: math.log10(approximation.sf(s)) for s in (1, 2, 3)}
    assert lines(drawn)["$P(S > s)$"] == pytest.approx(expected, abs=1e-5)


def test_errors_and_bounds_stand_at_their_orders():
    table = rx.compare(GERBER, "de-pril", [1, 2], digits=3)
    drawn = lines(rx.plot(table, measure="l1").axes[0])
    rows = [row for row in table if row["measure"] == "l1"]
    assert len(drawn) > 1
    assert set(drawn) == {row["source"] for row in rows}
    for row in rows:
        assert drawn[row["source"]][row["order"]] == pytest.approx(math.log10(row["value"].as_decimal()))


def test_correct_digits_and_the_requirement():
    result = rx.check(rx.exact(rx.Policy("1/3", 1)), pmf=["0.66667", "0.4"], require=3)
    drawn = lines(rx.plot(result).axes[0])
    assert drawn["pmf"] == dict(enumerate(result["correct_digits"]))
    assert set(drawn["required: 3"].values()) == {3}


@pytest.mark.parametrize("at", [[0], [500, 600], [399, 400]])
def test_one_point_zeros_and_a_far_tail_alone(at):
    assert rx.plot(COINS, at=at)._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")])
def test_files_with_a_title_that_is_no_formula(tmp_path, name, start):
    settings = dict(dict.items(matplotlib.rcParams))
    figure = rx.plot(COINS, tmp_path / name, title="$\\nonsense{$ <b> \x1b \udcff")
    assert (tmp_path / name).read_bytes().startswith(start)
    assert figure.get_suptitle() == r"$\nonsense{$ <b> \x1b \udcff"
    assert dict(dict.items(matplotlib.rcParams)) == settings


def test_a_failure_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(self, stream, **options):
        stream.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fail)
    (path := tmp_path / "a.png").write_text("old")
    with pytest.raises(rx.InputError, match="No space"):
        rx.plot(COINS, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("subject", "options", "cause"),
    [
        (GERBER, {}, "plot takes a distribution"),
        (COINS, {"at": []}, "nothing to plot"),
        (COINS, {"at": ["1e400"]}, "too large to plot"),
        (COINS, {"measure": "l1"}, "measure= does not apply"),
        (rx.summary(COINS), {}, "has no picture"),
    ],
)
def test_bad_requests(subject, options, cause):
    with pytest.raises(rx.InputError, match=cause):
        rx.plot(subject, **options)


def test_matplotlib_is_imported_late_and_pyplot_never():
    script = """
import sys, riskexact as rx, riskexact.cli.table
assert "matplotlib" not in sys.modules
rx.plot(rx.exact(rx.Policy("0.1", 1)))
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)

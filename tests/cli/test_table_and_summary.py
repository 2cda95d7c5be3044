import csv
import json
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy

import riskexact as rx
from tests import oracle

ROWS = [(Fraction(3, 100), {1: Fraction(1)}, 2), (Fraction(1, 10), {1: Fraction(1, 2), 3: Fraction(1, 2)}, 1)]


@pytest.fixture
def book(tmp_path):
    path = tmp_path / "book.csv"
    path.write_text("q,amount,count\n0.03,1,2\n0.1,1:0.5 3:0.5,1\n")
    return path


def records(text):
    return list(csv.DictReader(text.splitlines()))


def test_exact_table(cli, book):
    status, out, err = cli("table", book, "--exact", "--format", "csv")
    assert (status, err, out.splitlines()[0]) == (0, "", "s,pmf,cdf,sf,stop_loss")
    expected = [{"s": s} | oracle.quantities(oracle.exact_pmf(ROWS), s) for s in range(6)]
    assert [{name: Fraction(text) for name, text in row.items()} for row in records(out)] == expected


def test_the_four_formats_hold_the_same_numbers(cli, book):
    shown = {
        name: cli("table", book, "--at", "0..1,5", "--columns", "sf,pmf", "--digits", 3, "--format", name)[1]
        for name in ("text", "csv", "json", "latex")
    }
    assert shown["csv"] == "s,sf,pmf\n0,0.153,0.847\n1,0.0538,0.0994\n5,0,0.0000450\n"
    assert json.loads(shown["json"]) == records(shown["csv"])
    assert [line.split() for line in shown["text"].splitlines()[2:]] == [[*r.values()] for r in records(shown["csv"])]
    assert r"$1$ & $0.0538$ & $0.0994$ \\" in shown["latex"]


def test_a_closed_form(cli, book):
    _, out, _ = cli("table", book, "--method", "hipp", "--at", 1, "--columns", "pmf", "--exact", "--format", "csv")
    assert records(out)[0]["pmf"] == str(sympy.Rational(11, 100) * sympy.exp(sympy.Rational(-4, 25)))


def test_ranges_are_in_money(cli, tmp_path):
    (tmp_path / "money.csv").write_text("q,amount\n0.5,2500\n0.5,7500\n")
    _, out, _ = cli("table", tmp_path / "money.csv", "--at", "1..7500,8000,0..1:0.5", "--format", "csv")
    assert [row["s"] for row in records(out)] == ["2500", "5000", "7500", "8000", "0", "0.5", "1"]


def test_the_default_range_covers_the_bulk(cli):
    rows = records(cli("table", "kornya", "--format", "csv", "--digits", 5)[1])
    assert 10 < len(rows) < 1000
    assert Decimal(rows[0]["cdf"]) < Decimal("0.001") > Decimal(rows[-1]["sf"])


def test_summary(cli, book):
    status, out, _ = cli("summary", book, "--levels", "0.9,99%", "--format", "csv", "--digits", 30)
    found = {(row["quantity"], row["level"]): Decimal(row["value"]) for row in records(out)}
    above = oracle.quantities(oracle.exact_pmf(ROWS), 3)
    assert (status, len(found)) == (0, 9)
    assert (found["mean", ""], found["variance", ""]) == (Decimal("0.26"), Decimal("0.5182"))
    assert (found["value_at_risk", "0.9"], found["value_at_risk", "0.99"]) == (1, 3)
    assert found["tvar", "0.99"] == oracle.rounded(3 + 100 * above["stop_loss"], 30)
    assert found["cte", "0.99"] == oracle.rounded(3 + above["stop_loss"] / above["sf"], 30)


def test_a_quantity_that_does_not_exist_is_empty_with_a_note(cli, tmp_path):
    (tmp_path / "sure.csv").write_text("q,amount\n1,5\n")
    status, out, err = cli("summary", tmp_path / "sure.csv", "--format", "json")
    assert (status, json.loads(out)[2]["value"]) == (0, None)
    assert "no skewness" in err


@pytest.mark.parametrize(
    ("row", "options", "words"),
    [
        ("1.2,1", [], "between 0 and 1"),
        ("0.1,-5", [], "negative"),
        ("0.1,1:0.5 2:0.4", [], "0.1 is missing"),
        ("0.1,1", ["--method", "hipp", "--order", 0], "order"),
        ("0.1,1", ["--order", 2], "no order"),
        ("0.1,1", ["--method", "panjer"], "choose from"),
        ("0.1,1", ["--at", "5..1"], "upward"),
        ("0.1,1", ["--columns", "var"], "choose from"),
        ("0.1,1", ["--digits", 0], "digits"),
        ("0.1,1", ["--format", "xml"], "xml"),
        ("0.1,1", ["--output", "/no/such/folder/out.csv"], "cannot write"),
    ],
)
def test_bad_input_gets_one_line(cli, tmp_path, row, options, words):
    (tmp_path / "bad.csv").write_text(f"q,amount\n{row}\n")
    status, out, err = cli("table", tmp_path / "bad.csv", *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_output_is_whole_or_untouched(cli, book, tmp_path):
    target = tmp_path / "out.txt"
    assert cli("table", book, "--output", target)[:2] == (0, "")
    assert target.read_text() == cli("table", book)[1]
    assert cli("table", book, "--method", "hipp", "--exact", "--at", "0,10000000", "--output", target)[0] == 2
    assert target.read_text() == cli("table", book)[1]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["book.csv", "out.txt"]


def test_a_table_in_python():
    table = rx.table(rx.exact(rx.example("kornya")), at=[500, 9000], columns=["sf"], digits=30)
    assert table.to_pandas()["sf"].tolist() == table["sf"]
    assert table["sf"][1] > 0 == table.to_pandas(floats=True)["sf"][1]
    assert f">{table['sf'][1]}</td>" in table._repr_html_()


@pytest.mark.parametrize("command", ["table", "summary", "compare", "derive", "prove", "verify", "check"])
def test_help_shows_examples(cli, command):
    status, out, _ = cli(command, "--help")
    assert status == 0
    assert f"  riskexact {command}" in out.partition("Examples:")[2]


def test_a_density_is_a_column(cli, tmp_path):
    (tmp_path / "one.csv").write_text("q,amount\n0.5,exponential 2\n")
    assert cli("table", tmp_path / "one.csv", "--at", 2, "--digits", 5)[1].split()[1::10] == ["pdf", "0.091970"]
    assert cli("table", tmp_path / "one.csv", "--at", 2, "--format", "csv")[1].startswith("s,pmf,cdf,sf,stop_loss\n")
    assert "no density" in cli("table", "gerber", "--columns", "pdf")[2]

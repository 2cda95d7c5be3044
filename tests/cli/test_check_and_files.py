import csv
import io
import json
from pathlib import Path

import openpyxl
import pytest


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def test_check_in_csv_and_json(cli):
    save("book.csv", "q,amount,count\n1/3,10,2\n")
    save("values.csv", "s,pmf,sf\n0,0.4444444444,0.5555\n10,0.4444400000,NA\n")
    status, out, err = cli("check", "book.csv", "values.csv", "--format", "csv", "--digits", 6)
    assert status == 0
    assert out.splitlines() == [
        "s,quantity,given,reference,correct_digits",
        "0,pmf,0.4444444444,0.444444,10.0",
        "0,sf,0.5555,0.555556,4.0",
        "10,pmf,0.4444400000,0.444444,5.0",
        "10,sf,NA,0.111111,0.0",
    ]
    assert "the tail is lost from s = 10" in err
    as_json = json.loads(cli("check", "book.csv", "values.csv", "--format", "json", "--digits", 6)[1])
    assert as_json == list(csv.DictReader(io.StringIO(out)))


@pytest.mark.parametrize("form", [["--format", "csv"], [], ["--format", "csv", "--exact"]])
def test_require_on_a_table_of_our_own(cli, form):
    save("values", cli("table", "gerber", "--at", "0..99:3", "--digits", 12, *form)[1])
    assert cli("check", "gerber", "values", "--require", 12)[0] == 0
    assert cli("check", "gerber", "values", "--require", 13)[0] == (0 if "--exact" in form else 1)
    assert cli("check", "gerber", "values", "--require", 12, "--method", "hipp", "--order", 2)[0] == 1


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("q\tamount\n0,25\t8\n".encode("utf-16"))))
    assert "mean,,2.0" in cli("summary", "-", "--format", "csv", "--levels", "0.5")[1]
    monkeypatch.setattr("sys.stdin", io.StringIO("q,amount\n0.5,1\n"))
    assert "only one of" in cli("check", "-", "-")[2]


def test_messages_name_flags_that_work(cli):
    save("book.csv", "rate;amount;heads\n50%;1,500;2\n")
    save("values.csv", "s;mine\n1,500;50%\n")
    arguments = ["check", "book.csv", "values.csv", "--require", "9"]
    for flag, value in [("--q-column", "rate"), ("--decimal", "point"), ("--pmf-column", "mine")]:
        status, out, err = cli(*arguments)
        assert (status, out) == (2, "")
        assert flag in err
        arguments += [flag, value]
    status, _, err = cli(*arguments)
    assert status == 0
    assert "each row counts once (--count-column NAME names a column of counts); not used: 'heads'" in err
    assert cli(*arguments, "--values-decimal", "comma")[0] == 1


def test_sheets_of_both_files(cli):
    book = openpyxl.Workbook()
    sheets = {"Low": ("q", "amount", 0.25, 1), "High": ("q", "amount", 0.75, 1)}
    sheets |= {"Right": ("s", "pmf", 1, 0.25), "Wrong": ("s", "pmf", 1, 0.75)}
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        sheet.append(cells[:2])
        sheet.append(cells[2:])
    book.save("all.xlsx")
    both = ["check", "all.xlsx", "all.xlsx", "--require", 9, "--sheet", "Low"]
    assert "--values-sheet NAME" in cli(*both)[2]
    assert [cli(*both, "--values-sheet", name)[0] for name in ("Right", "Wrong")] == [0, 1]
    assert cli("check", save("book.csv", "q,amount\n0.25,1\n"), "all.xlsx", "--require", 9, "--sheet", "Right")[0] == 0


def test_errors_and_notes_go_to_standard_error(cli):
    status, out, err = cli("table", save("bad.csv", "q,amount\n2,1\n0.1,\x1b[31mx\n"))
    assert (status, out) == (2, "")
    assert [line.split(": ")[1] for line in err.splitlines()] == [
        "bad.csv, line 2, column 1 (q)",
        "bad.csv, line 3, column 2 (amount)",
    ]
    assert "\x1b" not in err
    status, out, err = cli("table", save("sums.csv", "q,amount\n0.5,1\nTotal,1\n"), "--format", "csv")
    assert (status, err) == (0, "note: sums.csv, line 3: left out, as totals\n")
    assert "gerber, gerber100" in cli("table", "gerbr")[2]

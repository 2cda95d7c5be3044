"""--output and --plot never replace what is read, and refuse before the work starts."""

import os
from pathlib import Path

import pytest

FILES = {"book.csv": "q,amount\n0.1,1\n", "book.svg": "q,amount\n0.1,1\n", "values.csv": "s,pmf\n0,0.9\n"}


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("link.csv").symlink_to("book.csv")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("table book.csv --output ./book.csv", "would replace MODEL"),
        ("summary book.csv --output link.csv", "would replace MODEL"),
        ("compare link.csv --output book.csv", "would replace MODEL"),
        ("derive hipp --model book.csv --output book.csv", "would replace MODEL"),
        ("table - --output book.csv", "would replace MODEL"),
        ("check book.csv values.csv --output values.csv", "would replace VALUES"),
        ("table book.svg --plot book.svg", "--plot book.svg would replace MODEL"),
        ("table book.csv --plot a.svg --output a.svg", "both name"),
        ("table book.csv --output a.xlsx", "as a workbook"),
        ("table book.csv --output=", "is empty"),
        ("summary book.csv --levels 7 --output no/a.txt", "there is no folder no"),
    ],
)
def test_refusals_leave_the_folder_as_it_was(cli, monkeypatch, line, message):
    with Path("book.csv").open() as stream:
        monkeypatch.setattr("sys.stdin", stream)
        status, _, err = cli(*line.split())
    assert status == 2
    assert message in err
    assert {path.name: path.read_text() for path in Path().iterdir() if not path.is_symlink()} == FILES


def test_a_read_only_file_is_kept(cli, monkeypatch):
    # Permissions alone would not stop the superuser.
    monkeypatch.setattr(os, "access", lambda path, _mode: path != "values.csv")
    assert "it is read-only" in cli("table", "book.csv", "--output", "values.csv")[2]
    assert Path("values.csv").read_text() == FILES["values.csv"]


def test_standard_output_by_name_is_appended_to(cli, monkeypatch):
    with Path("values.csv").open("a") as stream, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", stream)
        cli("table", "book.csv", "--output", "values.csv", "--format", "csv")
    assert Path("values.csv").read_text().startswith(FILES["values.csv"] + "s,pmf,cdf")


def test_a_name_that_suggests_another_format_gets_a_note(cli):
    assert "--format csv" in cli("table", "book.csv", "--output", "a.csv")[2]
    assert cli("table", "book.csv", "--output", "a.csv", "--format", "text") == (0, "", "")


def test_thousands_in_a_list_of_amounts(cli):
    assert "commas separate its items" in cli("table", "book.csv", "--at", "0..10,000")[2]
    assert cli("table", "book.csv", "--at", "1,0,0.001,100")[0] == 0

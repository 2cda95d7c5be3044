import datetime
import io
import zipfile
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pandas
import polars
import pytest
import sympy

import riskexact as rx

ROWS = [["q", "amount", "count"], [0.03, 1500, 2], [0.1, "1:0.5 3:0.5", 1]]
BOOK = rx.Portfolio([rx.Policy(*row) for row in ROWS[1:]])


def workbook(formats=None, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for place, number_format in (formats or {}).items():
            sheet[place].number_format = number_format
    book.save(stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


def test_the_table_is_found_on_any_sheet_and_at_any_place():
    moved = [["Book of 2024"], [], *([None, *row] for row in ROWS)]
    assert rx.read_portfolio(workbook(Notes=[["Read me"]], Empty=[], Data=moved, Old=ROWS[:2], hidden=["Old"])) == BOOK


def test_rival_sheets_need_the_option():
    sheets = {"2024": ROWS[:2], "This year": ROWS}
    with pytest.raises(rx.InputError, match="'2024', 'This year': sheet='NAME'"):
        rx.read_portfolio(workbook(**sheets))
    assert (
        rx.read_portfolio(workbook(**sheets), sheet="this YEAR")
        == rx.read_portfolio(workbook(**sheets), sheet=2)
        == BOOK
    )
    assert len(rx.read_portfolio(workbook(**sheets), sheet=2024)) == 1
    with pytest.raises(rx.InputError, match="no sheet 'Next': choose from '2024', 'This year'"):
        rx.read_portfolio(workbook(**sheets), sheet="Next")


def test_a_computed_cell_loses_its_noise():
    assert rx.read_portfolio(workbook(A=[ROWS[0], [1 - 0.97, 1500, 2], ROWS[2]])) == BOOK


def test_a_cell_formatted_as_percent_is_not_divided_twice():
    rows = [["q (%)", "amount"], [0.03, 1], [3, 1], [3, 1]]
    book = rx.read_portfolio(workbook({"A2": "0.0%", "A3": '0.0"%"'}, A=rows))
    assert [row.q for row in book] == [Fraction(3, 100)] * 3


def test_a_sign_that_the_format_appends_is_read_as_shown():
    formats = {"A2": '0.0"%"', "A3": "0.0\\‰", "A4": "0.0_%"}
    book = rx.read_portfolio(workbook(formats, A=[["q", "amount"], [0.5, 1], [0.5, 1], [0.5, 1]]))
    assert [row.q for row in book] == [Fraction(1, 200), Fraction(1, 2000), Fraction(1, 2)]


def test_a_time_is_not_taken_for_a_pair():
    with pytest.raises(rx.InputError, match="not the date or time 01:01"):
        rx.read_portfolio(workbook(A=[["q", "amount"], [0.5, datetime.time(1, 1)]]))


def test_stored_numbers_say_nothing_about_typed_ones():
    with pytest.raises(rx.InputError, match=r"row 2, column B \(amount\): '1.500' is ambiguous"):
        rx.read_portfolio(workbook({"A3": "0.0%"}, A=[["q", "amount"], [0.03, "1.500"], [0.035, 1]]))


@pytest.mark.parametrize(
    ("cell", "message"),
    [("#REF!", "'#REF!'"), ("=1+1", "never calculated"), (datetime.date(2024, 3, 1), "date or time"), (True, "'TRUE'")],
)
def test_cells_that_are_no_numbers(cell, message):
    with pytest.raises(rx.InputError, match=rf"sheet 'A', row 3, column C \(count\): .*{message}"):
        rx.read_portfolio(workbook(A=[ROWS[0], [0.5, 1, 1], [0.5, 1, cell]]))


def test_rows_of_uncalculated_formulas():
    with pytest.warns(UserWarning, match="row 4: left out, as totals"):
        assert rx.read_portfolio(workbook(A=[*ROWS, ["Total", None, "=SUM(C2:C3)"]])) == BOOK
    for row in (["=A2", "=B2", "=C2"], [None, "=B2"]):
        with pytest.raises(rx.InputError, match="row 4, column B"):
            rx.read_portfolio(workbook(A=[*ROWS, row]))


def test_an_open_document_sheet():
    def cell(value):
        kind = "string" if isinstance(value, str) else "float"
        stored = f' office:value="{value}"' * (kind == "float")
        return f'<table:table-cell office:value-type="{kind}"{stored}><text:p>{value}</text:p></table:table-cell>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    assert rx.read_portfolio(io.BytesIO(stream.getvalue())) == BOOK


def test_a_damaged_workbook():
    with pytest.raises(rx.InputError, match="cannot read the workbook"):
        rx.read_portfolio(io.BytesIO(workbook(A=ROWS).getvalue()[:300]))


@pytest.mark.parametrize(
    "make",
    [
        dict,
        pandas.DataFrame,
        lambda columns: pandas.DataFrame(columns).set_index("Lives"),
        lambda columns: pandas.DataFrame(columns).convert_dtypes(),
        lambda columns: pandas.DataFrame(columns).astype({"PD": "float32"}),
        lambda columns: pandas.DataFrame(columns).astype({"PD": "Float32", "Exposure": "category"}),
        lambda columns: pandas.DataFrame(columns).astype({"PD": "float32"}).astype({"PD": "category"}),
        lambda columns: pandas.DataFrame(columns).astype({"PD": "float16"}),
        lambda columns: pandas.DataFrame([["Title", None, None], list(columns), *zip(*columns.values(), strict=True)]),
        polars.DataFrame,
        polars.LazyFrame,
        lambda columns: polars.DataFrame(columns).cast({"PD": polars.Float32}),
    ],
)
def test_frames(make):
    columns = {"PD": [0.03, None, 0.1], "Exposure": ["1500", None, "1:0.5 3:0.5"], "Lives": [2, None, 1]}
    assert rx.read_portfolio(make(columns)) == BOOK


@pytest.mark.parametrize("convert", [lambda frame: frame, pandas.DataFrame.to_dict])
def test_totals_that_only_the_index_names(convert):
    frame = pandas.DataFrame({"q": [0.1, 0.2], "amount": [5, 6]})
    book = rx.Portfolio([rx.Policy("0.1", 5), rx.Policy("0.2", 6)])
    assert rx.read_portfolio(convert(frame)) == book
    frame.loc["Total"] = frame.sum()
    with pytest.warns(UserWarning, match="row 2: left out, as totals"):
        assert rx.read_portfolio(convert(frame)) == book


def test_a_frame_may_hold_any_number():
    q = sympy.Symbol("q")
    frame = pandas.DataFrame({"q": [Fraction(1, 3), Decimal("0.1"), q], "amount": [1, {1: 0.5, 3: 0.5}, 2]})
    assert rx.read_portfolio(frame).rows == (rx.Policy("1/3", 1), BOOK.rows[1], rx.Policy(q, 2))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (
            pandas.DataFrame({"q": [0.1, None], "amount": [1, 2]}),
            r"the data frame, row 1, column 1 \(q\): q is missing",
        ),
        (pandas.DataFrame({"q": [0.1], "amount": [float("inf")]}), "row 0, column 2"),
        ({"q": [0.1, True], "amount": [1, 1]}, "row 1, column 1"),
        ({"q": [0.1], "amount": [[1, 2]]}, "row 0, column 2"),
        ({"q": [0.1], "amount": [1, 2]}, "q has 1, amount has 2"),
        ({"q": {0.1, 0.2}, "amount": [1, 2]}, "not a set"),
        ({"q": [0.1, 0.2], "amount": {1: 0.5, 2: 0.5}}, "not a dict"),
        (pandas.DataFrame(), "empty"),
        (17, "not int"),
        ("no such file.csv", "there is no such file"),
        (".", "cannot read"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(rx.InputError, match=message):
        rx.read_portfolio(source)

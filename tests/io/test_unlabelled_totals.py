"""Rows that add up but have no label: none may be counted, or left out, without a word."""

import io

import pytest

import riskexact as rx

A = "a,0.1,137\nb,0.2,211\nc,0.3,555\n"
B = "d,0.01,70\ne,0.04,9\n"


def amounts(rows, header="id,q,amount", **options):
    return [int(str(row.severity)) for row in rx.read_portfolio(io.StringIO(f"{header}\n{rows}"), **options)]


@pytest.mark.parametrize(
    ("rows", "lines"),
    [
        (f"{A}{B},0.65,982\n", "line 7"),
        (f"{A}{B},0.13,982\n", "line 7"),
        (f"{A}{B},0.228,982\n", "line 7"),
        (f",0.65,982\n{A}{B}", "line 2"),
        (f"{A},0.6,903\n{B},0.05,79\n", "lines 5, 8"),
        (f"{A},,903\n{B},,79\n,,982\n", "lines 5, 8, 9"),
        (f"{A},0.6,903\n{B},0.05,79\nTotal,0.65,982\n", "lines 5, 8, 9"),
        (f"{A}Subtotal,0.6,903\n{B}Subtotal,0.05,79\n,0.65,982\n", "lines 5, 8, 9"),
    ],
)
def test_sums_with_no_name_are_left_out(rows, lines):
    with pytest.warns(UserWarning, match=f"{lines}: left out, as totals"):
        assert amounts(rows) == [137, 211, 555, 70, 9]


def test_the_name_may_follow_a_number_of_the_row():
    rows = "".join(f"{n},{row}\n" for n, row in enumerate(f"{A},0.6,903".split("\n"), 1))
    with pytest.warns(UserWarning, match="line 5: left out, as totals"):
        assert amounts(rows, "row,id,q,amount") == [137, 211, 555]


@pytest.mark.parametrize("last", [",0.05,903", "Whole book,0.2,903", "Whole book,0.246,903", ",0.6,904"])
def test_conflicting_evidence_needs_the_option(last):
    with pytest.raises(rx.InputError, match=r"line 5: .*last_row='totals'"):
        amounts(A + last)
    assert len(amounts(A + last, last_row="policy")) == 4


@pytest.mark.parametrize("rows", [f"{A}d,0.05,903", f"{A},0.05,903\ne,0.1,1", "a,0.1,137\nb,0.2,211\nc,0.3,348\n"])
def test_a_policy_that_happens_to_add_up_is_kept_with_a_warning(rows):
    with pytest.warns(UserWarning, match="counted as a policy, although its amount is the sum"):
        assert len(amounts(rows)) == len(rows.split())


@pytest.mark.filterwarnings("error")
def test_examples_and_headings_of_groups_are_no_totals():
    assert amounts("a,0.01,1\nb,0.02,2\nc,0.03,3\n") == [1, 2, 3]
    assert amounts("men,0.01,1\n,0.02,2\n,0.03,3\n,0.04,4\n") == [1, 2, 3, 4]


def test_totals_alone_are_no_portfolio():
    with pytest.raises(rx.InputError, match="no rows of data"):
        amounts("a,0.1,5\n", last_row="totals")

"""Min, Max and Median below a table are not policies, but people of those names are."""

import warnings

import pytest

from tests.io.test_unlabelled_totals import amounts

ROWS = "a,0.3,137\nb,0.1,555\nc,0.2,211\n"


@pytest.mark.parametrize(
    "foot",
    [
        "Max,0.3,555\n",
        "Minimum:,0.1,137\nMAX,0.3,555\nMedian,0.2,211\n",
        "Min,0.1,137\nMax,0.3,555\nAverage,0.2,301\nTotal,0.6,903\n",
        "Total,0.6,903\nMax,0.3,555\n",
    ],
)
def test_statistics_at_the_foot_are_left_out(foot):
    with pytest.warns(UserWarning, match="left out, as totals"):
        assert amounts(ROWS + foot) == [137, 555, 211]


def test_a_person_among_the_rows_is_a_policy_without_remark():
    with warnings.catch_warnings(action="error"):
        assert amounts(ROWS + "Max,0.3,555\nd,0.1,9\n") == [137, 555, 211, 555, 9]


@pytest.mark.parametrize("rows", [ROWS + "Max,0.2,555\n", "a,0.1,555\nb,0.1,555\nc,0.1,555\nMax,0.1,555\n"])
def test_a_person_in_the_last_row_is_a_policy(rows):
    with pytest.warns(UserWarning, match="line 5: counted as data"):
        assert len(amounts(rows)) == 4

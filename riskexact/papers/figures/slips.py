"""Telling a slip of the pen from the digits alone."""

import re

from riskexact.arithmetic.certified import Certified

# With fewer digits, any wrong figure is likely to be one slip away from the right one.
_LEAST_DIGITS = 5


def slip_of_a_digit(figure: str, true: Certified) -> str | None:
    """How one slip turns the true value into the figure, if one does."""
    if not re.fullmatch(r"-?[0-9]+\.[0-9]+", figure) or len(figure.replace(".", "").lstrip("-0")) < _LEAST_DIGITS:
        return None
    places = len(figure.partition(".")[2])
    shorter, right, longer = (format(true, f".{places + more}f") for more in (-1, 0, 1))
    if len(right) != len(figure):
        return None
    wrong = [i for i in range(len(figure)) if figure[i] != right[i]]
    if len(wrong) == 2 and wrong[1] == wrong[0] + 1 and sorted(figure) == sorted(right):
        return f"The text we have swaps two digits of {right}."
    if figure == f"{shorter}0":
        return f"In the text we have, {shorter} is padded with a 0."
    if shorter in _without_one_digit(figure):
        return f"The text we have adds a digit to {shorter}."
    if figure in _without_one_digit(longer[:-1], longer[-1]):
        return f"The text we have drops a digit of {longer}."
    # A wrong last digit may as well be an error of the computation.
    if len(wrong) == 1 and wrong[0] < len(figure) - 1:
        return f"The text we have changes one digit of {right}."
    return None


def _without_one_digit(digits: str, ending: str = "") -> list[str]:
    return [digits[:i] + digits[i + 1 :] + ending for i in range(digits.index(".") + 1, len(digits))]

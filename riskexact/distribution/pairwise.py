"""A long product taken as a balanced tree, with few of its factors in memory at a time."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Factor = TypeVar("Factor")


def pairwise(factors: Iterable[Factor], multiply: Callable[[Factor, Factor], Factor]) -> Factor:
    """The product of one or more factors. Complex balls multiplied in a chain could lose half a bit at each link."""
    stack: list[Factor] = []
    for seen, factor in enumerate(factors, 1):
        for _ in range((seen & -seen).bit_length() - 1):
            factor = multiply(stack.pop(), factor)
        stack.append(factor)
    total = stack.pop()
    while stack:
        total = multiply(stack.pop(), total)
    return total

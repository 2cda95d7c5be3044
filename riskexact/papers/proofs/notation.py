"""The symbols that proofs share, and the textbook facts that several of them assume."""

import sympy

q, mu, G, u = sympy.symbols("q mu G u", positive=True)
r, k = sympy.symbols("r k", integer=True, positive=True)
n = sympy.Symbol("n", integer=True, nonnegative=True)
p = 1 - q
z = q / p

BELOW_HALF = (q < sympy.S.Half,)
BELOW_ONE = (q < 1,)
EVERY_ORDER = "every order r, and 0 < q < 1/2"

TRIANGLE = "the triangle inequality"
CONVOLUTION_POWERS = "the coefficients of G^k are at least 0, with sum 1 and mean k mu, and are 0 below u^k"
REGROUPING = "an absolutely convergent series may be regrouped, and compared term by term"
SUMS_OVER_POLICIES = "log P and log F are sums over the policies, so it is enough to treat one policy"
POLYNOMIAL_IDENTITY = "an identity between polynomials in positive variables holds in every commutative algebra"

"""The families of bounds, in the order in which they are listed."""

from riskexact.bounds import dhaene_depril
from riskexact.bounds.statement import Family

FAMILIES: tuple[Family, ...] = (dhaene_depril.statements,)

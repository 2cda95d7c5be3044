"""The families of bounds, in the order in which they are listed."""

from riskexact.bounds import dhaene_depril, fourier, hipp, kornya
from riskexact.bounds.statement import Family

FAMILIES: tuple[Family, ...] = (dhaene_depril.statements, hipp.statements, kornya.statements, fourier.statements)

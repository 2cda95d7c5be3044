"""The families of bounds, in the order in which they are listed."""

from riskexact.bounds import dhaene_depril, dhaene_sundt, fourier, hipp, kornya, pitts
from riskexact.bounds.continuous import pitts as continuous_pitts
from riskexact.bounds.statement import Family

FAMILIES: tuple[Family, ...] = (
    dhaene_depril.statements,
    hipp.statements,
    kornya.statements,
    pitts.statements,
    continuous_pitts.statements,
    dhaene_sundt.statements,
    fourier.statements,
)

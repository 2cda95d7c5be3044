"""The families of bounds, in the order in which they are listed."""

from riskexact.bounds.continuous import pitts as continuous_pitts
from riskexact.bounds.dhaene_depril import family as dhaene_depril
from riskexact.bounds.dhaene_sundt import family as dhaene_sundt
from riskexact.bounds.fourier import family as fourier
from riskexact.bounds.hipp import family as hipp
from riskexact.bounds.kornya import family as kornya
from riskexact.bounds.pitts import family as pitts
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

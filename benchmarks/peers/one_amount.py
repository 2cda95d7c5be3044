"""One pmf value of a model file whose amounts are all 1. Arguments: FILE POINT scipy|fast_poibin"""

import sys

import numpy

path, point, library = sys.argv[1], int(sys.argv[2]), sys.argv[3]
q = numpy.loadtxt(path, delimiter=",", skiprows=1, usecols=0)
if library == "scipy":
    from scipy.stats import poisson_binom

    print(float(poisson_binom.pmf(point, q)))
else:
    from fast_poibin import PoiBin

    print(float(PoiBin(q).pmf[point]))

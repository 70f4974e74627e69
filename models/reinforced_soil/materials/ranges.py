"""The ranges that several quantities share."""

from ..core.fields import Interval

POISSON = Interval(0, 0.5, "[]")
ACUTE = Interval(0, 90)

# Usual sizes, in kPa, m and as a fraction. One outside its range was probably written in another unit.
SOIL_STRESS = (0.1, 2e4)
SPECIMEN_SIZE = (0.005, 2000)
STRAIN = (0, 0.3)

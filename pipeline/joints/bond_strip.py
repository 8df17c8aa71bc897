"""A long strip of adhesive between rigid faces, which keep it from contracting (Gent and Lindley).

The moduli are in MPa, for a strip of `width` and thickness `gap` in mm. The pressure that builds up
in a rubber acts in series with its bulk modulus. No strip is softer than a free one.
"""

from functools import lru_cache

import numpy as np

from pipeline.arrays import Floats


def pull_modulus(shear: float, poisson: float, width: float, gap: Floats) -> Floats:
    """Mean stress over strain: (4/3)·E·(1 + w²/4h²)."""
    return _confined(shear, poisson, (width / gap) ** 2 / 4)


def turn_modulus(shear: float, poisson: float, width: float, gap: Floats) -> Floats:
    """The same for turning about the strip's length: (4/3)·E·(1 + w²/20h²)."""
    return _confined(shear, poisson, (width / gap) ** 2 / 20)


def decay(shear: float, poisson: float, width: float, gap: Floats, rigidity: float) -> Floats:
    """β, in 1/mm: how fast a sheet's bending dies away on the strip, as on an elastic bed."""
    return np.asarray((pull_modulus(shear, poisson, width, gap) / gap / (4 * rigidity)) ** 0.25)


@lru_cache(maxsize=4096)
def peel_factors(
    shear: float, poisson: float, width: float, gap: float, rigidity: float
) -> tuple[float, float]:
    """The largest peel stress for a unit of pull, and of moment, on each mm of the strip.

    A stiff sheet loads its whole width. A limp one peels it from the inner side, over about 2.5/β.
    """
    limpness = width * float(decay(shear, poisson, width, np.array(gap), rigidity))
    bearing = width / max(limpness / 2.5, 1.0)
    return (1 + min(limpness / 2, 1.0) ** 4) / bearing, 6 / bearing**2


def _confined(shear: float, poisson: float, shape: Floats) -> Floats:
    young = 2 * shear * (1 + poisson)
    bulk = young / (3 * (1 - 2 * poisson))
    return np.maximum(1 / (3 / (4 * young * (1 + shape)) + 1 / bulk), young / (1 - poisson**2))

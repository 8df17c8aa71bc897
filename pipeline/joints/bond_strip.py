"""A long strip of adhesive between rigid faces, which keep it from contracting (Gent and Lindley).

The moduli are in MPa, for a strip of `width` and thickness `gap` in mm. The pressure that builds up
in a rubber acts in series with its bulk modulus. No strip is softer than a free one.
"""

import numpy as np

from pipeline.arrays import Floats


def pull_modulus(shear: float, poisson: float, width: float, gap: Floats) -> Floats:
    """Mean stress over strain: (4/3)·E·(1 + w²/4h²)."""
    return _confined(shear, poisson, (width / gap) ** 2 / 4)


def turn_modulus(shear: float, poisson: float, width: float, gap: Floats) -> Floats:
    """The same for turning about the strip's length: (4/3)·E·(1 + w²/20h²)."""
    return _confined(shear, poisson, (width / gap) ** 2 / 20)


def _confined(shear: float, poisson: float, shape: Floats) -> Floats:
    young = 2 * shear * (1 + poisson)
    bulk = young / (3 * (1 - 2 * poisson))
    return np.maximum(1 / (3 / (4 * young * (1 + shape)) + 1 / bulk), young / (1 - poisson**2))

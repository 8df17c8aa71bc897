"""Huth's empirical flexibility of a fastener between plates that touch."""

from typing import Literal

Joining = Literal["bolted metal", "riveted metal", "bolted composite"]

_CONSTANTS = {
    "bolted metal": (2 / 3, 3.0),
    "riveted metal": (2 / 5, 2.2),
    "bolted composite": (2 / 3, 4.2),
}


def huth_flexibility(
    joining: Joining,
    diameter: float,
    young: float,
    thicknesses: tuple[float, float],
    moduli: tuple[float, float],
    planes: int = 1,
) -> float:
    """Slip over the fastener's whole force, in mm/N. With two planes, the middle plate is first."""
    exponent, factor = _CONSTANTS[joining]
    first, second = thicknesses[0], planes * thicknesses[1]
    plates = 1 / (first * moduli[0]) + 1 / (second * moduli[1])
    shank = (1 / first + 1 / second) / (2 * young)
    return (sum(thicknesses) / (2 * diameter)) ** exponent * factor / planes * (plates + shank)

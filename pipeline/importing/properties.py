"""Materials and sections in a config's keys and units, whatever deck they come from."""

from collections.abc import Sequence

import numpy as np

from pipeline.arrays import Floats
from pipeline.importing.stated import Keys
from pipeline.mesh.decks.profiles import Profile
from pipeline.mesh.decks.refusals import UnrepresentableError
from pipeline.mesh.fittings import Units


def kilograms(units: Units, per: int) -> float:
    """The deck's mass per length to the power `per`, in kg and metres."""
    return 1000 * units.mass / (units.length / 1000) ** per


def without_zeros(keys: Keys) -> Keys:
    return {key: value for key, value in keys.items() if value}


def orthotropic(stiffness: Floats) -> Keys:
    """From a (6, 6) matrix in the order 11, 22, 33, 12, 13, 23."""
    coupling = stiffness - np.diag(np.diag(stiffness))
    if np.abs(coupling[3:]).max() > 1e-9 * stiffness.max():
        raise UnrepresentableError("that is not orthotropic")
    if np.linalg.eigvalsh(stiffness).min() <= 0:
        raise UnrepresentableError("that is not stable")
    compliance = np.linalg.inv(stiffness[:3, :3])
    young = 1 / np.diag(compliance)
    poisson = [-compliance[i, j] * young[i] for i, j in ((0, 1), (0, 2), (1, 2))]
    return {"young": young.tolist(), "poisson": poisson, "shear": np.diag(stiffness)[3:].tolist()}


def symmetric(upper: Sequence[float], by_columns: bool) -> Floats:
    """(6, 6) from the 21 terms of its upper triangle."""
    matrix = np.zeros((6, 6))
    matrix[np.tril_indices(6) if by_columns else np.triu_indices(6)] = upper
    return matrix + matrix.T - np.diag(np.diag(matrix))


def section_of(profile: Profile, length: float) -> Keys:
    if profile.keys:
        return {k: v * length if isinstance(v, float) else v for k, v in profile.keys.items()}
    import shapely

    walls = [shapely.box(*(length * np.array([a, c, b, d]))) for a, b, c, d in profile.walls]
    whole = shapely.union_all(walls, grid_size=1e-6).simplify(1e-6)
    rings = [[list(point) for point in ring.coords[:-1]] for ring in shapely.get_rings(whole)]
    return without_zeros({"shape": "general", "outline": rings[0], "holes": rings[1:]})


def general_section(
    values: Sequence[float], factors: Sequence[float], points: Floats, length: float
) -> Keys:
    """From A, Iy, Iz, Iyz and J, the shear factors along y and z, and (n, 2) stress points.

    Torsional stress is taken as the torque over J times the farthest point's distance, which is
    exact for a round section and on the safe side for the usual others.
    """
    area, iy, iz, product, j = (float(v) * length ** (4 if i else 2) for i, v in enumerate(values))
    if min(area, iy, iz) <= 0:
        raise UnrepresentableError("without an area or a second moment")
    if abs(product) > 1e-6 * (iy + iz):
        raise UnrepresentableError("with a product of inertia")
    j = j or 1e-6 * min(iy, iz)
    keys: Keys = {"shape": "general", "area": area, "iy": iy, "iz": iz, "j": j}
    keys["shear_areas"] = [area * min(k or 1, 1) for k in factors] if any(factors) else "rigid"
    y, z = np.abs(length * points).max(axis=0, initial=0.0)
    if y and z:
        reach = length * np.linalg.norm(points, axis=1).max()
        keys |= {"wy": iy / z, "wz": iz / y, "wt": j / reach, "height": 2 * z, "width": 2 * y}
    return keys

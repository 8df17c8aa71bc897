"""The two layers and the bond as laws over the plan.

Displacements are those of each layer carried on to the bond's mid-plane, z = 0, which is flat.
The slip is then their plain difference, and the strain at a height z is ε + z·κ.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.analyses.bonded_plates.layout.plies import PlyLaw, ply_laws
from pipeline.analyses.bonded_plates.schema import LAYERS, BondedPlates
from pipeline.analyses.bonded_plates.schema.plan import Thickness, ThicknessMap
from pipeline.arrays import Floats, Ints
from pipeline.errors import ProblemCollector

# The parts of a generalised strain: each layer's ε, the curvature κ, and the slip.
MEMBRANE, CURVATURE, SLIP, STRAINS = (slice(0, 3), slice(3, 6)), slice(6, 9), slice(9, 11), 11


def thickness_at(given: Thickness, places: Floats) -> Floats:
    """At (..., 2) places."""
    if not isinstance(given, ThicknessMap):
        return np.full(places.shape[:-1], given)
    # Along an axis that the map leaves out, it has the same value at two stations.
    axes = [np.array(axis or (0.0, 1.0)) for axis in (given.x, given.y)]
    table = np.reshape(given.values, [len(axis) if axis else 1 for axis in (given.x, given.y)])
    table = np.broadcast_to(table, [len(axis) for axis in axes])
    (i, s), (j, t) = (_span_of(axis, places[..., index]) for index, axis in enumerate(axes))
    near, far = (table[row, j] + t * (table[row, j + 1] - table[row, j]) for row in (i, i + 1))
    return near + s * (far - near)


def _span_of(stations: Floats, along: Floats) -> tuple[Ints, Floats]:
    """The nearest span between rising stations, and the share of it that lies behind."""
    span = np.searchsorted(stations[1:-1], along)
    return span, (along - stations[span]) / np.diff(stations)[span]


@dataclass(frozen=True, eq=False)
class Joint:
    config: BondedPlates

    @cached_property
    def plies(self) -> tuple[list[PlyLaw], ...]:
        problems, laws = ProblemCollector(), []
        for name in LAYERS:
            with problems:
                laws.append(ply_laws(self.config, name))
        problems.raise_any()
        return tuple(laws)

    def bond_rate(self, places: Floats) -> Floats:
        """ξ = G/h of the adhesive alone, in N/mm³."""
        return self.config.adhesive_modulus() / thickness_at(self.config.adhesive.thickness, places)

    def extent(self, layer: int, places: Floats) -> tuple[Floats, Floats]:
        """The height of a layer's mid-plane, and its thickness."""
        thickness = thickness_at(self.config.layer(LAYERS[layer]).total_thickness, places)
        gap = thickness_at(self.config.adhesive.thickness, places)
        return (gap + thickness) * (layer - 0.5), thickness

    def integrals(self, layer: int, places: Floats) -> tuple[list[Floats], list[Floats]]:
        """(..., 3, 3) ∫Q·zⁿ dz for n = 0, 1, 2, and (..., 3) ∫Q·ε_thermal·zⁿ dz for n = 0, 1."""
        middle, thickness = self.extent(layer, places)
        plies = self.plies[layer]
        faces = middle[..., None] + thickness[..., None] * [
            plies[0].faces[0],
            *(ply.faces[1] for ply in plies),
        ]
        weights = [np.diff(faces**power) / power for power in (1, 2, 3)]
        moduli = np.array([ply.stiffness for ply in plies])
        stresses = np.array([ply.stiffness @ ply.thermal_strain for ply in plies])
        return (
            [np.tensordot(weight, moduli, 1) for weight in weights],
            [weight @ stresses for weight in weights[:2]],
        )

    def law(self, places: Floats, shear_rate: Floats) -> tuple[Floats, Floats]:
        """C and the thermal s0 in stress = C·strain − s0, over generalised strains."""
        moduli = np.zeros((*places.shape[:-1], STRAINS, STRAINS))
        thermal = np.zeros(moduli.shape[:-1])
        for layer, own in enumerate(MEMBRANE):
            (stretching, coupling, bending), (force, moment) = self.integrals(layer, places)
            moduli[..., own, own] = stretching
            moduli[..., own, CURVATURE] = moduli[..., CURVATURE, own] = coupling
            moduli[..., CURVATURE, CURVATURE] += bending
            thermal[..., own] = force
            thermal[..., CURVATURE] += moment
        moduli[..., SLIP, SLIP] = shear_rate[..., None, None] * np.eye(2)
        return moduli, thermal

    @property
    def spread_screws(self) -> float:
        return self.config.screws.spread_rate if self.config.screws else 0.0

    @cached_property
    def maps(self) -> list[ThicknessMap]:
        config = self.config
        given = [config.adhesive.thickness, *(config.layer(name).thickness for name in LAYERS)]
        return [one for one in given if isinstance(one, ThicknessMap)]

    def stations(self, axis: int, count: int) -> Floats:
        """`count` even places along a side, and those of the thickness maps."""
        side = self.config.size[axis]
        mapped = [at for one in self.maps for at in (one.x, one.y)[axis] or () if 0 < at < side]
        shares = np.append(np.linspace(0, 1, count), np.divide(mapped, side))
        return side * np.unique(shares.round(9))

    @cached_property
    def decay_length(self) -> float:
        """The shortest distance over which the shear falls by the factor e, in mm."""
        places = np.stack(np.meshgrid(self.stations(0, 2), self.stations(1, 2)), axis=-1)
        moduli, _ = self.law(places, np.zeros(places.shape[:-1]))
        fastest = np.zeros(places.shape[:-1])
        # Away from an edge along y vary the strains xx and xy, and the curvature xx.
        for across in (0, 1):
            varying = [across, 2, 3 + across, 5] + [6 + across] * self.config.deflection
            compliance = np.linalg.inv(moduli[..., varying, :][..., varying])[..., :4, :4]
            relative = np.hstack([-np.eye(2), np.eye(2)])
            flexibility = np.linalg.eigvalsh(relative @ compliance @ relative.T)[..., -1]
            fastest = np.maximum(fastest, flexibility)
        return float(((self.bond_rate(places) + self.spread_screws) * fastest).max() ** -0.5)

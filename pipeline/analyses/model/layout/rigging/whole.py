"""All that is added to a mesh before its regions become elements."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.analyses.model.layout.rigging import fittings
from pipeline.analyses.model.layout.rigging.beam_ends import BeamEnds, beam_ends
from pipeline.analyses.model.layout.rigging.rig import Rig
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.regions import PLANE, BeamRegion
from pipeline.errors import InputError, ProblemCollector
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.lumped.point_mass import PointMasses, RotaryInertias
from pipeline.fem.elements.spring import Springs
from pipeline.inputs.units import TONNES_PER_KG
from pipeline.mesh.fittings import Bush, Equation, Mass, Rigid, Spread, Spring
from pipeline.mesh.mesh import Mesh, Selection


@dataclass(frozen=True, eq=False)
class Rigged:
    """`mesh` has the added nodes. `may_idle` says that some motions may meet no resistance."""

    mesh: Mesh
    constraints: Constraints
    beams: dict[str, BeamEnds]
    springs: dict[Springs, list[str]]
    masses: list[PointMasses | RotaryInertias]
    may_idle: bool
    warnings: list[str]


def rig_mesh(config: ModelConfig, mesh: Mesh, regions: dict[str, Selection]) -> Rigged:
    own, problems = mesh.fittings, ProblemCollector()
    for part in own.of(Rigid | Spread | Equation | Bush | Spring):
        if config.analysis.large_displacement:
            message = f"the deck's {part.card} does not turn with the model, so it would be wrong"
            raise InputError.at(("analysis", "large_displacement"), message, "Solve it linearly.")
    rig, beams = Rig(mesh.points, np.zeros(len(mesh.points), dtype=bool)), {}
    rig.turning[fittings.turning_nodes(own)] = True
    for name, cells in regions.items():
        entry = config.regions[name]
        rig.turning[mesh.nodes_in(cells)] |= entry.type in ("beam", "shell") or bool(
            getattr(entry, "j", 0)
        )
        if isinstance(entry, BeamRegion):
            with problems:
                beams[name] = beam_ends(rig, mesh, name, entry, cells["line"])
    is_plane, masses = bool(config.region_types.intersection(PLANE)), list(own.of(Mass))
    fittings.add_fittings(rig, own, is_plane)
    for name, support in config.supports.items():
        with problems:
            if support.local:
                nodes = mesh.nodes_of(mesh.group(name, ("supports", name)))
                fittings.hold_in_own_axes(rig, own, name, nodes, support.imposed)
    for name, mass in config.masses.items():
        with problems:
            nodes = mesh.nodes_of(mesh.group(mass.group, ("masses", name, "group")))
            masses += [
                Mass(name, n, mass.mass * TONNES_PER_KG / len(nodes)) for n in nodes[:, None]
            ]
    problems.raise_any()
    blocks = fittings.mass_blocks(rig, masses, is_plane)
    may_idle = bool(own.parts) or "rod" in config.region_types or rig.count > len(mesh.points)
    mesh, warnings = replace(mesh, points=rig.points.copy()), list(dict.fromkeys(rig.warnings))
    return Rigged(mesh, rig.constraints, beams, rig.springs(), blocks, may_idle, warnings)

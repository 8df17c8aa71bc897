"""From a config to a structure with its loads and probes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pipeline.analyses.model.layout import joining
from pipeline.analyses.model.layout.loading import Load, build_load, temperature_rises
from pipeline.analyses.model.layout.meshing import ModelMesh, prepare_mesh
from pipeline.analyses.model.layout.places import Places
from pipeline.analyses.model.layout.probing import Probe, place_probe
from pipeline.analyses.model.layout.regions import Region, build_region
from pipeline.analyses.model.layout.settings import check_settings, setting_warnings
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.loads import StageEntry
from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, KeyPath, ProblemCollector
from pipeline.fem.assembly import check_structure_fits
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.reduction import Reduction, build_reduction
from pipeline.fem.solvers.restraint import check_supports
from pipeline.fem.solvers.static import refuse_lost_loads
from pipeline.fem.structure import Structure


@dataclass(frozen=True, eq=False)
class Model:
    """`temperature` is the largest rise; the other regions' expansion is scaled to suit.

    `centres` holds each support's and ground spring's centre.
    """

    config: ModelConfig
    mesh: ModelMesh
    regions: list[Region]
    structure: Structure
    reduction: Reduction
    loads: list[Load]
    temperature: float
    probes: list[Probe]
    centres: dict[str, Floats]
    warnings: list[str]

    def scaled_loads(self, stage: StageEntry) -> Iterator[tuple[float, Load]]:
        return ((stage.loads.get(load.name or "", stage.factor), load) for load in self.loads)

    def nodal_loads(self, stage: StageEntry, *, with_pressures: bool = True) -> Floats:
        total = np.zeros(self.structure.dofs.used.shape)
        for factor, load in self.scaled_loads(stage):
            total += factor * (load.with_pressures() if with_pressures else load.nodal)
        return total

    def line_loads(self, block: Beams, stage: StageEntry) -> Floats:
        """(elements, 3) forces per length."""
        total = np.zeros((len(block.cells), 3))
        for factor, load in self.scaled_loads(stage):
            total += factor * load.on_beams.get(block, 0.0)
        return total


@contextmanager
def _at(problems: ProblemCollector, key: KeyPath) -> Iterator[None]:
    """Collects errors, and gives `key` to those that come without one."""
    with problems:
        try:
            yield
        except InputError as error:
            keyed = (found if found.key else replace(found, key=key) for found in error.problems)
            raise InputError(*keyed) from None


def build_model(config: ModelConfig) -> Model:
    check_settings(config)
    meshed, problems = prepare_mesh(config), ProblemCollector()
    mesh = meshed.mesh
    rises = temperature_rises(config, mesh, meshed.regions)
    temperature, regions = max(rises.values(), key=abs), []
    for name, cells in meshed.regions.items():
        with problems:
            heating = rises[name] / temperature if temperature else 1.0
            regions.append(build_region(config, mesh, name, cells, heating))
            for use in regions[-1].materials if rises[name] else ():
                if not (use.given.orthotropic and use.given.orthotropic.expansion):
                    replace(use, role=f"{use.role} with a temperature").require("expansion")
    problems.raise_any()

    places, constraints, springs = Places(mesh, regions), Constraints(), []
    joining.tie_skin_centres(places, constraints)
    for index, link in enumerate(config.links):
        with _at(problems, ("links", index)):
            joining.add_link(places, link, ("links", index), constraints)
    for name, spring in config.springs.items():
        with problems:
            springs += joining.add_spring(places, name, spring, constraints)
    problems.raise_any()
    blocks = [*(block for region in regions for block in region.blocks), *springs]
    structure = Structure(mesh.points, blocks, constraints, partial(_name_of, regions))
    check_structure_fits(structure)

    used, loads, probes = structure.dofs.used, [], []
    with problems:
        joining.refuse_idle_springs(constraints, used)
    for name, support in config.supports.items():
        with problems:
            joining.add_support(places, name, support, used, constraints)
    for index, entry in enumerate(config.loads):
        with _at(problems, ("loads", index)):
            loads.append(build_load(places, entry, ("loads", index), used))
            refuse_lost_loads(structure, loads[-1].nodal[None])
    for name, probe in config.probes.items():
        with problems:
            probes.append(place_probe(places, name, probe, used))
    problems.raise_any()
    with _at(problems, ("supports",)):
        reduction = build_reduction(structure)
        if config.analysis.type != "modal":
            check_supports(structure, reduction)
    problems.raise_any()

    grounded = {name: entry.group for name, entry in config.springs.items() if entry.to is None}
    groups = {name: name for name in config.supports} | grounded
    centres = {name: places.of(group, (), spreading=False).centre for name, group in groups.items()}
    warnings = [
        *meshed.warnings,
        *places.warnings,
        *joining.joint_warnings(places, constraints, springs),
        *setting_warnings(config),
        *_element_warnings(regions),
    ]
    return Model(
        config, meshed, regions, structure, reduction, loads, temperature, probes, centres, warnings
    )


def _name_of(regions: list[Region], nodes: Ints) -> str:
    names = [f"'{region.name}'" for region in regions if np.isin(region.nodes, nodes).any()]
    return " with ".join(names[:4]) or "a point"


def _element_warnings(regions: list[Region]) -> Iterator[str]:
    for region in regions:
        for block in region.blocks:
            if isinstance(block, Continuum) and block.cell_type in ("tetra", "triangle"):
                name = "Linear tetrahedra (tet4)" if block.dimension == 3 else "Linear triangles"
                locking = ", and lock in plastic flow or near incompressibility" * block.may_lock
                yield (
                    f"{name} in '{region.name}' are too stiff in bending{locking}. "
                    "Use second order."
                )

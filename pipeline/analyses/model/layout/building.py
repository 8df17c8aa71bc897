"""From a config to a structure with its loads and probes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from pipeline.analyses.model.layout import joining
from pipeline.analyses.model.layout.cases import case_config, factors
from pipeline.analyses.model.layout.loading import Load, build_load, temperature_rises
from pipeline.analyses.model.layout.meshing import ModelMesh, prepare_mesh
from pipeline.analyses.model.layout.places import Places
from pipeline.analyses.model.layout.probing import Probe, place_probe
from pipeline.analyses.model.layout.regions import Region, build_region
from pipeline.analyses.model.layout.rigging.fittings import PERMANENT
from pipeline.analyses.model.layout.rigging.idle import hold_idle
from pipeline.analyses.model.layout.rigging.rig import GROUND
from pipeline.analyses.model.layout.rigging.whole import rig_mesh
from pipeline.analyses.model.layout.settings import check_settings, setting_warnings
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.loads import StageEntry
from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, KeyPath, ProblemCollector
from pipeline.fem.assembly import check_structure_fits
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.lumped.point_mass import PointMasses
from pipeline.fem.elements.spring import Springs
from pipeline.fem.reduction import Reduction, build_reduction
from pipeline.fem.sections.warping import warping_warning
from pipeline.fem.solvers.restraint import check_supports
from pipeline.fem.solvers.static import refuse_lost_loads
from pipeline.fem.structure import ElementBlock, Structure
from pipeline.mesh.fittings import Tie


@dataclass(frozen=True, eq=False)
class Model:
    """`temperature` is the largest rise; the other regions' expansion is scaled to suit.

    `centres` holds each support's and ground spring's centre, and `springs` the names in each
    block. With `cases`, this is the first of them, and cases alike in supports and temperature
    share one structure.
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
    springs: dict[Springs, list[str]]
    cases: dict[str, "Model"] = field(default_factory=dict)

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
    meshed = prepare_mesh(config)
    if not config.cases:
        return _build(config, config, meshed, range(len(config.loads)))
    alike, cases = defaultdict(list), {}
    configs = {name: case_config(config, case) for name, case in config.cases.items()}
    temperature_rises(config, meshed.mesh, meshed.regions)  # Names a faulty load by its own key.
    for name, own in configs.items():
        rises = temperature_rises(own, meshed.mesh, meshed.regions)
        alike[tuple(own.supports), *rises.values()].append(name)
    for names in alike.values():
        acting = {name: factors(config, config.cases[name]) for name in names}
        indices = sorted({index for found in acting.values() for index in found})
        shared = _build(config, configs[names[0]], meshed, indices)
        for name, found in acting.items():
            loads = [shared.loads[indices.index(i)].times(factor) for i, factor in found.items()]
            cases[name] = replace(shared, config=configs[name], loads=loads)
    cases = {name: cases[name] for name in configs}
    warnings = list(dict.fromkeys(text for case in cases.values() for text in case.warnings))
    return replace(next(iter(cases.values())), warnings=warnings, cases=cases)


def _build(
    whole: ModelConfig, config: ModelConfig, meshed: ModelMesh, acting: Sequence[int]
) -> Model:
    """With the supports and temperatures of `config`, and the `acting` loads of the `whole`."""
    rigged, problems = rig_mesh(config, meshed.mesh, meshed.regions), ProblemCollector()
    mesh, constraints, springs = rigged.mesh, rigged.constraints, dict(rigged.springs)
    rises = temperature_rises(config, mesh, meshed.regions)
    temperature, regions = max(rises.values(), key=abs), []
    for name, cells in meshed.regions.items():
        with problems:
            heating = rises[name] / temperature if temperature else 1.0
            regions.append(build_region(config, mesh, name, cells, heating, rigged.beams.get(name)))
            for use in regions[-1].materials if rises[name] else ():
                if not (use.given.orthotropic and use.given.orthotropic.expansion):
                    replace(use, role=f"{use.role} with a temperature").require("expansion")
    problems.raise_any()

    places = Places(mesh, regions)
    joining.tie_skin_centres(places, constraints)
    for tie in mesh.fittings.of(Tie):
        with _at(problems, ("mesh", "file")):
            joining.add_deck_tie(places, tie, constraints)
    for index, link in enumerate(config.links):
        with _at(problems, ("links", index)):
            joining.add_link(places, link, ("links", index), constraints)
    for name, spring in config.springs.items():
        with problems:
            springs |= {b: [name] for b in joining.add_spring(places, name, spring, constraints)}
    problems.raise_any()
    blocks: list[ElementBlock] = [block for region in regions for block in region.blocks]
    blocks += [*springs, *rigged.masses]
    structure = Structure(mesh.points, blocks, constraints, partial(_name_of, regions))
    check_structure_fits(structure)

    used, loads, probes = structure.dofs.used, [], []
    with problems:
        joining.refuse_idle_springs(constraints, used)
    for name, support in config.supports.items():
        with problems:
            joining.add_support(places, name, support, used, constraints)
    idle = hold_idle(structure) if rigged.may_idle else None
    masses = [block for block in rigged.masses if isinstance(block, PointMasses)]
    for index in acting:
        with _at(problems, key := ("loads", index)):
            loads.append(build_load(places, whole.loads[index], key, used, masses))
            refuse_lost_loads(structure, loads[-1].nodal[None])
            if idle:
                idle.refuse_loaded(mesh.points, loads[-1].nodal, key)
    for name, probe in config.probes.items():
        with problems:
            probes.append(place_probe(places, name, probe, used))
    problems.raise_any()
    with _at(problems, ("supports",)):
        reduction = build_reduction(structure)
        if config.analysis.type != "modal":
            check_supports(structure, reduction)
    problems.raise_any()

    warnings = [
        *meshed.warnings,
        *rigged.warnings,
        *places.warnings,
        *(idle.warnings(mesh.points) if idle else ()),
        *joining.joint_warnings(places, constraints, list(springs)),
        *setting_warnings(whole),
        *_element_warnings(regions),
    ]
    built = structure, reduction, loads, temperature, probes, _centres(config, places, constraints)
    return Model(config, replace(meshed, mesh=mesh), regions, *built, warnings, springs)


def _centres(config: ModelConfig, places: Places, constraints: Constraints) -> dict[str, Floats]:
    grounded = {name: entry.group for name, entry in config.springs.items() if entry.to is None}
    groups = {name: name for name in config.supports} | grounded
    centres = {name: places.of(group, (), spreading=False).centre for name, group in groups.items()}
    for name in (GROUND, PERMANENT):
        slots = [held.slots for held in constraints.held if held.name == name]
        if slots and len(nodes := np.unique(np.concatenate(slots) // 6)):
            centres[name] = places.mesh.points[nodes].mean(axis=0)
    return centres


def _name_of(regions: list[Region], nodes: Ints) -> str:
    names = [f"'{region.name}'" for region in regions if np.isin(region.nodes, nodes).any()]
    return " with ".join(names[:4]) or "a point"


def _element_warnings(regions: list[Region]) -> Iterator[str]:
    for region in regions:
        yield from region.warnings
        for block in region.blocks:
            if isinstance(block, Beams):
                length = float(np.linalg.norm(np.ptp(block.points[region.nodes], axis=0)))
                if text := warping_warning(block.section, length):
                    yield f"'{region.name}': {text}"
            if block.cell_type in ("wedge", "pyramid"):
                yield f"Linear {block.cell_type}s in '{region.name}' are too stiff in bending."
            if isinstance(block, Continuum) and block.cell_type in ("tetra", "triangle"):
                name = "Linear tetrahedra (tet4)" if block.dimension == 3 else "Linear triangles"
                locking = ", and lock in plastic flow or near incompressibility" * block.may_lock
                yield (
                    f"{name} in '{region.name}' are too stiff in bending{locking}. "
                    "Use second order."
                )

"""What can be found wrong with a model: by building it, or quickly, without its mesh."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from pipeline.analyses.model.layout.region_cells import refuse_taken, refuse_unfit_group
from pipeline.analyses.model.layout.settings import check_settings, setting_warnings
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.loads import TieEntry, components_of
from pipeline.analyses.model.schema.regions import PLANE
from pipeline.analyses.reviews import Review
from pipeline.errors import KeyPath, ProblemCollector
from pipeline.inputs.schema import lookup
from pipeline.inputs.text import decode, read_bytes
from pipeline.mesh.mesh import group_name
from pipeline.mesh.reading import read_outline
from pipeline.mesh.sources import Sources
from pipeline.mesh.suffixes import GEOMETRY

if TYPE_CHECKING:
    from pipeline.analyses.model.layout.building import Model

_NEEDING_A_MESH = "the elements' quality, and that each is in one region"
_NEEDING_THE_STRUCTURE = (
    "that the supports hold every part",
    "that loads, links and springs suit their groups",
    "that the probes lie in the model",
    "that the model fits in memory",
)


def review(config: ModelConfig) -> "Review[Model]":
    from pipeline.analyses.model.layout.building import build_model

    model = build_model(config)
    return Review(model, model.warnings)


def quick_review(config: ModelConfig) -> Review[None]:
    """A mesh file is read. Geometry is meshed only if groups are picked from it by position."""
    check_settings(config)
    entry, problems = config.mesh, ProblemCollector()
    unchecked: tuple[str, ...] = _NEEDING_THE_STRUCTURE
    is_held = False
    if entry.format in GEOMETRY and not config.groups:
        sources = Sources(read_bytes, decode)
        outline = read_outline(sources, entry.file, config.dimension, entry.millimetres)
        _check_outline(config, outline.groups, problems)
        groups, warnings = [*outline.groups, *config.points], list(outline.notes)
        unchecked = (_NEEDING_A_MESH, *unchecked)
    else:
        from pipeline.analyses.model.layout.meshing import prepare_mesh

        meshed = prepare_mesh(config)
        groups, warnings = list(meshed.mesh.groups), meshed.warnings
        # A deck's own constraints and springs may hold it.
        is_held = bool(meshed.mesh.fittings.parts or meshed.mesh.fittings.axes)
    for name, key in _group_references(config):
        with problems:
            group_name(name, groups, key)
    regions = {name: region for name, region in config.regions.items() if region.type != "ignore"}
    for name, key in _region_references(config):
        with problems:
            lookup(regions, name, key, "region")
    if config.analysis.type != "modal" and not is_held and (axes := _free_axes(config)):
        message = f"Not supported: the whole model can move along {' and '.join(axes)}"
        problems.add(("supports",), message, f"Hold u{', u'.join(axes)} somewhere.")
    problems.raise_any()
    return Review(None, [*warnings, *setting_warnings(config)], unchecked)


def _check_outline(
    config: ModelConfig, groups: Mapping[str, list[int]], problems: ProblemCollector
) -> None:
    for name in config.regions:
        with problems:
            if (known := group_name(name, groups, ("regions", name))) is not None:
                refuse_unfit_group(config, name, groups[known])
    for name in config.points:
        with problems:
            refuse_taken(groups, ("points", name))


def _group_references(config: ModelConfig) -> Iterator[tuple[str, KeyPath]]:
    for name in config.supports:
        yield name, ("supports", name)
    for index, load in enumerate(config.loads):
        if load.group is not None:
            yield load.group, ("loads", index, "group")
    for index, link in enumerate(config.links):
        yield link.group, ("links", index, "group")
        if not isinstance(link, TieEntry):
            yield link.to, ("links", index, "to")
    for name, mass in config.masses.items():
        yield mass.group, ("masses", name, "group")
    for name, spring in config.springs.items():
        yield spring.group, ("springs", name, "group")
        if spring.to is not None:
            yield spring.to, ("springs", name, "to")


def _region_references(config: ModelConfig) -> Iterator[tuple[str, KeyPath]]:
    for index, link in enumerate(config.links):
        if isinstance(link, TieEntry):
            yield link.to, ("links", index, "to")
    for name, probe in config.probes.items():
        if probe.region:
            yield probe.region, ("probes", name, "region")


def _free_axes(config: ModelConfig) -> list[str]:
    """Those along which no support, and no spring to the ground, holds anything."""
    grounded = [spring for spring in config.springs.values() if spring.to is None]
    held = {
        part for entry in (*config.supports.values(), *grounded) for part in components_of(entry)
    }
    axes = "xy" if config.region_types.intersection(PLANE) else "xyz"
    return [axis for index, axis in enumerate(axes) if index not in held]

"""What is wrong or doubtful in a model's config, whatever its mesh."""

from collections.abc import Iterator
from dataclasses import replace

from pipeline.analyses.model.layout.region_materials import region_materials
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.loads import components_of
from pipeline.analyses.model.schema.regions import CONTINUUM, PLANE
from pipeline.errors import InputError, ProblemCollector, suggest


def check_settings(config: ModelConfig) -> None:
    problems, analysis = ProblemCollector(), config.analysis
    for name, region in config.regions.items():
        if region.type == "ignore":
            continue
        with problems:
            for use in region_materials(config, name):
                if analysis.type == "modal":
                    replace(use, role=f"{use.role} in a modal analysis").require("density")
        if analysis.large_displacement and region.type not in CONTINUUM:
            message = f"holds for solids and plane regions, but '{name}' is a {region.type}"
            problems.add(("analysis", "large_displacement"), message, "Model it as a solid.")
    if analysis.large_displacement:
        _refuse_what_cannot_turn(config, problems)
    elif analysis.type == "limit_load":
        problems.raise_any()
        _refuse_limit_without_yield(config)
    for name in config.springs.keys() & config.supports.keys():
        problems.add(("springs", name), "a support has this name too", "Rename the spring.")
    imposed = [name for name, held in config.supports.items() if any(components_of(held).values())]
    if analysis.type != "modal" and not config.loads and not imposed:
        problems.add(("loads",), "nothing loads the model", "Add a load, or impose a displacement.")
    scalable = [
        load.name
        for load in config.loads
        if load.name and load.temperature is None
        if load.pressure is None or not analysis.large_displacement
    ]
    for index, stage in enumerate(analysis.path or ()):
        for part, known in (("loads", scalable), ("supports", imposed)):
            for name in getattr(stage, part).keys() - set(known):
                key = ("analysis", "path", index, part, name)
                problems.add(
                    key, f"is none of the {part} that a stage can scale", suggest(name, known)
                )
    with problems:
        _refuse_unfit_regions(config)
    problems.raise_any()


def _refuse_unfit_regions(config: ModelConfig) -> None:
    entry, types = config.mesh, config.region_types
    if not types:
        raise InputError.at(("regions",), "are all ignored", "Give one a type such as solid.")
    if "solid" in types and types.intersection(PLANE):
        raise InputError.at(("regions",), "mix solids and plane regions", "Use shells for sheets.")
    if entry.format == "step" and entry.unit is not None:
        raise InputError.at(("mesh", "unit"), "a STEP file states its own unit", "Remove the key.")


def _refuse_what_cannot_turn(config: ModelConfig, problems: ProblemCollector) -> None:
    """These keep their first direction, so they would miss the moment of a load that has moved."""
    fault = "does not turn with the model, so it is wrong under large_displacement"
    for index, link in enumerate(config.links):
        if link.type != "tie":
            remedy = "Load or hold the group itself, or model the arm as a solid."
            problems.add(("links", index), f"a {link.type} link {fault}", remedy)
    for name, spring in config.springs.items():
        if spring.to is not None:
            remedy = "Use a spring to the ground, or model it as a solid."
            problems.add(("springs", name), f"a spring between two points {fault}", remedy)
    for index, load in enumerate(config.loads):
        if load.moment is not None and any(load.moment):
            remedy = "Use opposite pressures on two parts of the face: they follow it."
            problems.add(("loads", index, "moment"), f"a moment's traction {fault}", remedy)


def _refuse_limit_without_yield(config: ModelConfig) -> None:
    bulk = [name for name, region in config.regions.items() if region.type in CONTINUUM]
    if not any(use.given.yield_stress for name in bulk for use in region_materials(config, name)):
        message = "no region can yield, so there is no limit load: shells and beams stay elastic"
        remedy = "Give a solid or a plane region a yield_stress, or use type: static."
        raise InputError.at(("analysis", "type"), message, remedy)


def setting_warnings(config: ModelConfig) -> Iterator[str]:
    analysis = config.analysis
    if analysis.type == "modal" and config.loads:
        yield "The loads play no part in a modal analysis: these are the unloaded frequencies."
    for name, region in config.regions.items():
        for use in region_materials(config, name) if region.type != "ignore" else ():
            if use.given.hyperelastic and not analysis.large_displacement:
                yield f"'{use.name}' is linear here: hyperelasticity needs large_displacement."
            if use.given.hardening and region.type not in CONTINUUM:
                yield (
                    f"'{name}' stays elastic, so the hardening of '{use.name}' is not used: "
                    "shells and beams are checked against first yield."
                )

"""What is wrong or doubtful in a model's config, whatever its mesh."""

from collections.abc import Iterator
from dataclasses import replace

from pipeline.analyses.model.layout.cases import case_config
from pipeline.analyses.model.layout.region_materials import region_materials
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.loads import components_of
from pipeline.analyses.model.schema.regions import CONTINUUM, PLANE
from pipeline.errors import InputError, KeyPath, ProblemCollector, suggest
from pipeline.mesh.suffixes import DECKS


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
    _check_cases(config, problems)
    _refuse_what_needs_a_deck(config, problems)
    with problems:
        _refuse_unfit_regions(config)
    problems.raise_any()


def _check_cases(config: ModelConfig, problems: ProblemCollector) -> None:
    if config.cases and (config.analysis.type == "modal" or config.analysis.path):
        remedy = "Remove the cases, or the analysis."
        problems.add(("cases",), "cannot go with a modal analysis or a load path", remedy)
    for index, load in enumerate(config.loads if config.cases else ()):
        if load.name is None:
            problems.add(("loads", index), "has no name, so no case can use it", "Give it one.")
    names = {"loads": [load.name or "" for load in config.loads], "supports": list(config.supports)}
    for name, case in config.cases.items():
        for part, known in names.items():
            for used in getattr(case, part) or ():
                if used not in known:
                    key = ("cases", name, part)
                    problems.add(key, f"'{used}' is none of the {part}", suggest(used, known))
        held = case_config(config, case).supports.values()
        if not any(case.loads.values()) and not any(any(components_of(h).values()) for h in held):
            problems.add(("cases", name), "nothing loads it", "Give 'loads', as in {weight: 1}.")


def _refuse_what_needs_a_deck(config: ModelConfig, problems: ProblemCollector) -> None:
    keys: list[KeyPath] = [("groups", name) for name, g in config.groups.items() if g.is_numbered]
    keys += [("loads", index, "nodal") for index, load in enumerate(config.loads) if load.nodal]
    keys += [("supports", name, "local") for name, held in config.supports.items() if held.local]
    keys += [("mesh", k) for k in ("force_unit", "mass_unit", "skip") if getattr(config.mesh, k)]
    for key in keys if config.mesh.format not in DECKS else ():
        problems.add(key, "is for a Nastran or Abaqus deck", "Remove it.")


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
    acting = {name for case in config.cases.values() for name in case.loads}
    for name in dict.fromkeys(load.name for load in config.loads if config.cases):
        if name not in acting:
            yield f"The load '{name}' is in no case, so it does not act."
    for name in config.supports if config.cases else ():
        if not any(name in case_config(config, case).supports for case in config.cases.values()):
            yield f"The support '{name}' is in no case, so it does not act."
    weighs = analysis.type == "modal" or any(
        load.gravity and load.group in (None, "all") for load in config.loads
    )
    if config.masses and not weighs:
        yield "The masses play no part: they need a modal analysis, or gravity without a group."
    for name, region in config.regions.items():
        for use in region_materials(config, name) if region.type != "ignore" else ():
            if use.given.hyperelastic and not analysis.large_displacement:
                yield f"'{use.name}' is linear here: hyperelasticity needs large_displacement."
            if use.given.hardening and region.type not in CONTINUUM:
                yield (
                    f"'{name}' stays elastic, so the hardening of '{use.name}' is not used: "
                    "shells and beams are checked against first yield."
                )

"""What can be found wrong with a lap joint before it is solved."""

from collections import Counter

from pipeline.analyses.lap_joint.measured import read_curves
from pipeline.analyses.lap_joint.models.bond import cohesive_law
from pipeline.analyses.lap_joint.prediction import stack
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.analyses.reviews import Review
from pipeline.errors import ProblemCollector

# Over the hole's radius: the least ring of material that can be meshed.
_LEAST_RING = 1.02


def review(config: LapJoint) -> Review[LapJoint]:
    problems, warnings = ProblemCollector(), []
    if not config.adhesive and not config.fasteners:
        problems.add((), "nothing joins the adherends", "Add 'adhesive', 'fasteners' or both.")
    for step in (_adherends, _bond, _fasteners, _clamping, _load, _measured):
        with problems:
            warnings += step(config, problems)
    problems.raise_any()
    return Review(config, warnings)


def _adherends(config: LapJoint, problems: ProblemCollector) -> list[str]:
    warnings = []
    for index, adherend in enumerate(config.adherends):
        for use in config.ply_materials(index):
            if use.given.orthotropic is None:
                use.isotropic()
            elif config.model != "closed_form":
                use.require_orthotropic("young", "poisson", "shear")
            own = use.given.orthotropic and use.given.orthotropic.expansion
            if config.load.temperature_change and not own:
                use.require("expansion")
        stack = [(ply.material, ply.thickness, ply.angle % 180) for ply in adherend.stack]
        if Counter(stack) != Counter((*ply[:2], -ply[2] % 180) for ply in stack):
            warnings.append(
                f"Adherend {index + 1} is not balanced. Its coupling of stretch and shear is left "
                "out, since every model is symmetric about the load's line."
            )
        if stack != stack[::-1] and config.lap == "double" and index == 0:
            message = "the middle adherend of a double lap must be symmetric"
            problems.add(("adherends", 0, "plies"), message, "List all its plies, face to face.")
        for key in ("damaged_zone", "bearing_strength"):
            if getattr(adherend, key) and not config.fasteners:
                problems.add(("adherends", index, key), "needs holes", "Remove it.")
    return warnings


def _bond(config: LapJoint, problems: ProblemCollector) -> list[str]:
    bond = config.bond
    if bond is None:
        return []
    if config.gap is not None:
        problems.add(("gap",), "is for a joint with no bond", "Set adhesive.thickness instead.")
    use = config.bond_material()
    use.isotropic()
    key = ("adhesive", "fracture_energy")
    if bond.fracture_energy and not bond.shear_strength:
        problems.add(key, "needs 'shear_strength', where damage starts", "Add it.")
    if bond.fracture_energy and bond.shear_strength:
        stored = bond.shear_strength**2 * bond.thickness / (2 * use.shear_modulus())
        if bond.fracture_energy < 1.01 * stored:
            message = f"must exceed the {stored:.4g} N/mm that the bond stores at its strength"
            problems.add(key, message, "Use a value measured at this bond thickness.")
    for name, needed in (
        ("peel_strength", "shear_strength"),
        ("peel_fracture_energy", "fracture_energy"),
    ):
        if getattr(config.adhesive, name) and not getattr(bond, needed):
            problems.add(("adhesive", name), f"needs '{needed}' beside it", "Add it.")
    if bond.fracture_energy and bond.shear_strength and (law := cohesive_law(config)).is_mixed:
        stored = law.onsets[1] * bond.thickness
        if (bond.peel_fracture_energy or bond.fracture_energy) < 1.01 * stored:
            message = f"must exceed the {stored:.4g} N/mm that the bond stores at its peel strength"
            remedy = "Use a value measured at this bond thickness, and give 'peel_strength'."
            problems.add(("adhesive", "peel_fracture_energy"), message, remedy)
    if use.given.yield_stress is not None:
        return [
            f"The bond does not yield, so the yield_stress of '{use.name}' is not used. Its "
            "failure is set by adhesive.shear_strength and adhesive.fracture_energy."
        ]
    return []


def _fasteners(config: LapJoint, problems: ProblemCollector) -> list[str]:
    grid = config.fasteners
    if config.mesh.symmetry == "column" and not config.columns_share_width:
        message = "'column' needs columns that share the width equally"
        problems.add(("mesh", "symmetry"), message, "Use 'half'.")
    if grid is None:
        return []

    def refuse(key: str, message: str, remedy: str) -> None:
        problems.add(("fasteners", key), message, remedy)

    hole = grid.shank + grid.clearance
    for fault in (faults := grid.size_faults()):
        refuse(*fault)
    if grid.clearance and grid.hole == "filled":
        refuse("clearance", "is for a plain hole", "Remove it, or set 'hole: plain'.")
    if 1.2 * grid.shank <= grid.head[0] < 1.2 * hole:
        refuse("head_diameter", "barely covers the hole", f"Give {1.2 * hole:.3g} mm or more.")
    widest = grid.head[0] if config.model == "solid" else grid.diameter
    for index, adherend in enumerate(config.adherends):
        if (zone := adherend.damaged_zone) and config.model == "solid":
            widest = max(widest, zone.diameter)
            if zone.diameter < _LEAST_RING * hole:
                problems.add(
                    ("adherends", index, "damaged_zone", "diameter"),
                    f"leaves no ring around a hole of {hole:g} mm",
                    "Make it larger, or give fasteners.core_diameter.",
                )
    for name, count, pitch, span in zip(
        ("row", "column"),
        (grid.rows, grid.columns),
        config.pitches,
        (config.overlap, config.width),
        strict=True,
    ):
        room = min(span - (count - 1) * pitch, pitch if count > 1 else span)
        if room < 1.1 * widest:
            message = f"{count} at a pitch of {pitch:g} mm do not fit in {span:g} mm"
            refuse(f"{name}s", message, f"Each needs {1.1 * widest:.3g} mm.")
    if grid.material is None:
        if config.model == "solid" or grid.uses_huth:
            refuse("material", "is needed by the solid model and by Huth's formula", "Add it.")
    else:
        config.fastener_material().isotropic()
        if grid.fracture_strain:
            config.fastener_material().require("yield_stress")
    if (grid.laws == "predicted" or grid.slips) and not faults:
        stack(config)
    if grid.laws == "tested" and grid.breaking_shear:
        return ["fasteners.breaking_shear is used only with 'laws: predicted'."]
    return []


def _clamping(config: LapJoint, problems: ProblemCollector) -> list[str]:
    grid = config.fasteners
    if grid is None:
        return []
    if config.model != "solid":
        given = {"thread": grid.slips, "friction": grid.friction, "preload": grid.preload}
        return [f"fasteners.{key} is used by the solid model only." for key in given if given[key]]
    if grid.slips and (grid.type == "rivet" or config.lap == "double"):
        message = "can slip only for a screw in a single lap"
        problems.add(("fasteners", "thread"), message, "Remove it.")
    if grid.preload and config.gap:
        message = "has nothing to press on across an open gap"
        problems.add(("fasteners", "preload"), message, "Remove it, or the gap.")
    elif grid.preload and grid.hole == "filled":
        message = "cannot stretch a shank that resin ties to its hole"
        problems.add(("fasteners", "preload"), message, "Set 'hole: plain'.")
    return []


def _measured(config: LapJoint, problems: ProblemCollector) -> list[str]:
    warnings, clearance = [], config.fasteners.clearance if config.fasteners else 0.0
    for index, curve in enumerate(read_curves(config.measured)):
        warnings += curve.warnings
        if (offset := curve.offset) and not 0 < offset <= clearance:
            warnings.append(
                f"The first slope of '{curve.label}' meets zero force at {offset:.2g} mm. If that "
                "is slack or an offset of the gauge, a fit to this curve is wrong: set "
                f"measured.{index}.zero_offset to {curve.source.zero_offset + offset:.2g}."
            )
    return warnings


def _load(config: LapJoint, problems: ProblemCollector) -> list[str]:
    load = config.load
    if config.model == "closed_form":
        predicts = config.fasteners and config.fasteners.laws == "predicted"
        if load.force is None and not load.temperature_change and not predicts:
            problems.add(("load", "force"), "is needed by the closed forms", "Add it.")
        return []
    if load.temperature_change and config.model == "solid" and config.fasteners:
        config.fastener_material().require("expansion")
    if not (load.force or load.displacement or load.temperature_change or config.runs_to_failure):
        remedy = "Give a force or a displacement"
        if config.missing_strengths:
            remedy += f", or {' and '.join(config.missing_strengths)} to pull to failure"
        problems.add(("load",), "says nothing of where the run ends", remedy + ".")
    return []

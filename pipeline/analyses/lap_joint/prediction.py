"""The predicted laws of a lap joint's fasteners."""

from pipeline.analyses.fastener_laws import layer_of, shank_of
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.joints.predicted.laws import Strengths, strengths
from pipeline.joints.predicted.parts import Layer, Stack


def layer(config: LapJoint, index: int) -> Layer:
    """Each plane of a double lap has half of the middle adherend."""
    adherend, share = config.adherends[index], 1 / config.planes if index == 0 else 1.0
    plies = [(ply.material, share * ply.thickness) for ply in adherend.stack]
    return layer_of(config.materials, plies, adherend.tensile_strength, adherend.bearing_strength)


def stack(config: LapJoint) -> Stack:
    grid = config.fasteners
    assert grid is not None
    shank = shank_of(grid, config.materials, ("fasteners",))
    return Stack(shank, layer(config, 1), layer(config, 0), grid.hole == "filled")


def predicted_strengths(config: LapJoint) -> Strengths:
    grid = config.fasteners
    assert grid is not None
    others = {
        "double laps": config.lap == "double",
        "holes with clearance": grid.clearance > 0,
        "holes close to an edge or to each other": config.is_crowded,
    }
    return strengths(stack(config), config.spacing, [name for name in others if others[name]])


def thread_strength(config: LapJoint) -> float:
    """The pull that strips a thread, given or predicted."""
    assert config.fasteners is not None
    return config.fasteners.pull_out_strength or predicted_strengths(config).mean_pull_out


def axial_limit(config: LapJoint) -> float | None:
    """The pull at which the solid model loses a fastener. For a thread that slips: at its head."""
    grid = config.fasteners
    if grid is None or config.model != "solid":
        return None
    if grid.slips:
        return predicted_strengths(config).mean_pull_through
    if grid.laws == "predicted" and not grid.pull_out_strength:
        return min(thread_strength(config), predicted_strengths(config).mean_pull_through)
    return grid.pull_out_strength

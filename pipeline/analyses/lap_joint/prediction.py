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

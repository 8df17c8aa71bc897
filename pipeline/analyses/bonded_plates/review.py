"""What can be found wrong with two bonded plates before they are meshed."""

import numpy as np

from pipeline.analyses.bonded_plates.layout.joint import Joint
from pipeline.analyses.bonded_plates.layout.meshing import Sizes
from pipeline.analyses.bonded_plates.schema import LAYERS, NORMALS, BondedPlates, LayerName
from pipeline.analyses.bonded_plates.schema.plan import review_thickness
from pipeline.analyses.reviews import Review
from pipeline.arrays import Floats
from pipeline.errors import InputError, ProblemCollector

MOST_CELLS = 100_000
_BALANCE = 1e-6
_RESULTANTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")


def review(config: BondedPlates) -> Review[Joint]:
    problems = ProblemCollector()
    for name in LAYERS:
        _review_layer(config, name, problems)
    with problems:
        config.adhesive_modulus()
    review_thickness(config.adhesive.thickness, config.size, ("adhesive", "thickness"), problems)
    if config.screws:
        config.screws.review(config.size, problems)
    for index, disbond in enumerate(config.disbonds):
        disbond.review(config.size, ("disbonds", index), problems)
    _review_loads(config, problems)
    problems.raise_any()
    joint = Joint(config)
    return Review(joint, _review_joint(joint))


def _review_layer(config: BondedPlates, name: LayerName, problems: ProblemCollector) -> None:
    layer, key = config.layer(name), ("layers", name)
    if (layer.material is None) == (layer.plies is None):
        problems.add(key, "needs either material or plies", "Give exactly one.")
    elif layer.material and layer.thickness is None:
        problems.add((*key, "thickness"), "is missing", "Add it.")
    elif layer.plies and layer.angle:
        problems.add((*key, "angle"), "does not go with plies", "Give each ply its angle.")
    review_thickness(layer.thickness, config.size, (*key, "thickness"), problems)


def _review_loads(config: BondedPlates, problems: ProblemCollector) -> None:
    on_edges = any(
        load.normal or load.shear or load.transverse or load.moment for load in config.edge_loads
    )
    if not (on_edges or config.pressure or any(map(config.heating, LAYERS))):
        remedy = "Give edge_loads, a pressure or a temperature_change."
        problems.add(("edge_loads",), "nothing loads the plates", remedy)
    for index, support in enumerate(config.supports):
        if support.layer and support.type != "fixed":
            message = "counts only for a fixed edge: the layers share their deflection"
            problems.add(("supports", index, "layer"), message, "Remove it.")
    if config.deflection:
        return
    message, remedy = "does nothing to plates that are held flat", "Set deflection: true."
    if config.pressure:
        problems.add(("pressure",), message, remedy)
    for index, load in enumerate(config.edge_loads):
        for name in ("transverse", "moment"):
            if getattr(load, name):
                problems.add(("edge_loads", index, name), message, remedy)
    for index, support in enumerate(config.supports):
        if support.type != "fixed":
            problems.add(("supports", index), message, remedy)


def _review_joint(joint: Joint) -> list[str]:
    sizes = Sizes.of(joint)
    _check_balance(joint)
    if (count := sizes.estimated_count(joint)) > MOST_CELLS:
        message = f"would have about {count:.2g} elements, down to {sizes.edge:.2g} mm"
        remedy = "Check the bond's modulus and thickness, or raise mesh.edge_size and mesh.size."
        raise InputError.at(("mesh",), message, remedy)
    warnings = []
    if sizes.edge > 1.5 * joint.decay_length:
        warnings.append(
            f"Elements of {sizes.edge:.3g} mm are too coarse for a shear stress that decays over "
            f"{joint.decay_length:.3g} mm: its peak will be too low. Lower mesh.edge_size."
        )
    steps = [np.diff(axis).min() for one in joint.maps for axis in (one.x, one.y) if axis]
    if min(steps, default=np.inf) < sizes.largest:
        warnings.append(
            f"A thickness map has stations {min(steps):g} mm apart, closer than the largest "
            f"elements of {sizes.largest:.3g} mm. Lower mesh.size, or run converge."
        )
    return warnings + _moment_warnings(joint)


def _moment_warnings(joint: Joint) -> list[str]:
    """One deflection shares an edge moment at once; in truth the loaded layer first bends alone."""
    config, warnings = joint.config, []
    for load in config.edge_loads:
        axis, sign = NORMALS[load.edge]
        place = np.array([config.size]) / 2
        place[0, axis] *= 1 + sign
        thickness, bending = np.zeros((2, 2))
        for layer in range(2):
            zeroth, first, second = (one[0, axis, axis] for one in joint.integrals(layer, place)[0])
            thickness[layer] = joint.extent(layer, place)[1][0]
            bending[layer] = second - first**2 / zeroth
        alone = (thickness / bending)[LAYERS.index(load.layer)]
        if load.moment and alone > 1.2 * thickness.sum() / bending.sum():
            warnings.append(
                f"The moment on the {load.edge} edge enters the more flexible layer. With one "
                "deflection for both layers, the shear and that layer's stress there are too low: "
                "the shear can be twice as high. Check that edge with doubler or lap_joint."
            )
    return warnings


def _resultant(joint: Joint) -> tuple[Floats, float]:
    """The loads' force, and moment about the plate's centre over its size; and their scale."""
    config = joint.config
    centre, arm = np.append(np.divide(config.size, 2), 0.0), max(config.size)
    parts = [np.array([0, 0, -config.pressure * np.prod(config.size), 0, 0, 0])]
    for load in config.edge_loads:
        axis, sign = NORMALS[load.edge]
        along = joint.stations(1 - axis, 2)
        places = np.zeros((len(along) - 1, 3))
        places[:, axis] = config.size[axis] * (sign > 0)
        places[:, 1 - axis] = (along[1:] + along[:-1]) / 2
        places[:, 2] = joint.extent(LAYERS.index(load.layer), places[:, :2])[0]
        normal, tangent, up = sign * np.eye(3)[axis], sign * np.eye(3)[1 - axis], np.eye(3)[2]
        force = load.normal * normal + load.shear * tangent + load.transverse * up
        moments = np.cross(places - centre, force) + load.moment * np.cross(up, normal)
        parts.append(np.append(force * along[-1], np.diff(along) @ moments / arm))
    return np.sum(parts, axis=0), float(np.abs(parts).max())


def _check_balance(joint: Joint) -> None:
    config = joint.config
    # Each row is a combination of forces and moments that something takes.
    taken = [np.zeros(6)] if config.deflection else list(np.eye(6)[2:5])
    for support in config.supports:
        axis, sign = NORMALS[support.edge]
        offset = np.eye(3)[axis] * sign * config.size[axis] / (2 * max(config.size))
        taken += [np.append([0, 0, 1], np.cross(offset, [0, 0, 1])), np.eye(6)[3 + axis]]
        taken += {"pinned": [], "clamped": [np.eye(6)[4 - axis]], "fixed": list(np.eye(6))}[
            support.type
        ]
    resultant, scale = _resultant(joint)
    rows = np.array(taken)
    free = np.linalg.svd(rows).Vh[np.linalg.matrix_rank(rows) :].T
    if np.abs(free.T @ resultant).max(initial=0.0) <= _BALANCE * scale:
        return
    shown = resultant * np.repeat([1.0, max(config.size)], 3)
    left = ", ".join(
        f"{name} = {value:.6g} {'N' if name[0] == 'F' else 'N·mm'}"
        for name, value, part, row in zip(_RESULTANTS, shown, resultant, free, strict=True)
        if abs(part) > _BALANCE * scale / 10 and np.abs(row).max() > 1e-9
    )
    message = f"the loads do not balance, and no support takes the rest ({left})"
    raise InputError.at(("supports",), message, "Add supports, or loads that balance these.")

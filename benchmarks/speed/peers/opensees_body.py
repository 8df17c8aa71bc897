"""The body in OpenSeesPy, factorised once for all loads. It writes displacements only."""

import sys

import numpy as np
import openseespy.opensees as ops

STIFF = 1e10  # N/mm

with np.load("body.npz") as stored:
    body = {name: values.tolist() for name, values in stored.items() if name != "loads"}
    loads = stored["loads"]

ops.model("basic", "-ndm", 3, "-ndf", 6)
nodes = sorted({node for kind in ("beams", "arms") for ends in body[kind] for node in ends})
nodes = sorted({*nodes, *(node for *corners, _ in body["shells"] for node in corners)})
for node in nodes:
    ops.node(node, *body["points"][node])
for node, *held in body["held"]:
    ops.fix(node, *held)
tag = 0
for ends, properties, up in zip(body["beams"], body["beam_properties"], body["up"], strict=True):
    tag += 1
    ops.geomTransf("Linear", tag, *up)
    ops.element("ElasticTimoshenkoBeam", tag, *ends, *properties, tag)
for number, plate in enumerate(body["plates"]):
    ops.section("ElasticMembranePlateSection", number, *plate)
for *corners, plate in body["shells"]:
    tag += 1
    ops.element("ShellMITC4", tag, *corners, plate)
for holder, tip in body["arms"]:
    ops.rigidLink("beam", holder, tip)

materials = {}


def add_spring(tag, ends, rates, directions, *orientation):
    for rate in set(rates) - materials.keys():
        materials[rate] = len(materials)
        ops.uniaxialMaterial("Elastic", materials[rate], rate)
    own = [materials[rate] for rate in rates]
    ops.element("zeroLength", tag, *ends, "-mat", *own, "-dir", *directions, *orientation)


for ends, axes, rates in zip(body["bushes"], body["bush_axes"], body["bush_rates"], strict=True):
    tag += 1
    add_spring(tag, ends, rates, (1, 2, 3, 4), "-orient", *axes)
for one, other in body["ties"]:  # OpenSees cannot chain a tie to a rigid arm.
    tag += 1
    add_spring(tag, (one // 6, other // 6), [STIFF], [one % 6 + 1])
for foot, (slot, rate) in enumerate(zip(body["sprung"], body["spring_rates"], strict=True)):
    tag += 1
    ground = len(body["points"]) + foot
    ops.node(ground, *body["points"][slot // 6])
    ops.fix(ground, *[1] * 6)
    add_spring(tag, (ground, slot // 6), [rate], [slot % 6 + 1])

ops.constraints("Transformation")
ops.numberer("Plain")  # Each of the sparse solvers orders the matrix itself.
ops.system(*sys.argv[1:])
ops.algorithm("Linear", "-factorOnce")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
ops.timeSeries("Constant", 1)
moved = np.zeros_like(loads)
for case, nodal in enumerate(loads):
    ops.pattern("Plain", case, 1)
    for node in np.flatnonzero(nodal.any(axis=1)).tolist():
        ops.load(node, *nodal[node].tolist())
    if ops.analyze(1):
        raise SystemExit("The solution failed.")
    moved[case, nodes] = [ops.nodeDisp(node) for node in nodes]
    ops.remove("loadPattern", case)
np.savez("peer.npz", displacement=moved)

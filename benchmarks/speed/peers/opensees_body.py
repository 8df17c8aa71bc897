"""The body in OpenSeesPy, factorised once for all cases. It writes displacements only."""

import sys

import numpy as np
import openseespy.opensees as ops

with np.load("body.npz") as stored:
    body = {name: values.tolist() for name, values in stored.items()}
    loads = stored["loads"]

ops.model("basic", "-ndm", 3, "-ndf", 6)
for node in body["nodes"]:
    ops.node(node, *body["points"][node])
for node, *held in body["held"]:
    ops.fix(node, *held)
tag = 0
for ends, properties, up in zip(body["beams"], body["beam_properties"], body["up"], strict=True):
    tag += 1
    ops.geomTransf("Linear", tag, *up)
    ops.element("ElasticTimoshenkoBeam", tag, *ends, *properties, tag)
for number, skin in enumerate(body["skins"]):
    ops.section("ElasticMembranePlateSection", number, *skin, 0.0)
for *corners, skin in body["shells"]:
    tag += 1
    ops.element("ShellMITC4", tag, *corners, skin)

ops.constraints("Plain")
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
    moved[case, body["nodes"]] = [ops.nodeDisp(node) for node in body["nodes"]]
    ops.remove("loadPattern", case)
np.savez("peer.npz", displacement=moved)

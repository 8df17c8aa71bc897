# The twisted beam, in mm, mN and kPa. The tip moves 5.424e-3 along its width.
kind: model
title: Twisted beam
mesh: {file: ../../meshes/verification/twisted_beam.geo, order: 1, unit: mm}
materials:
  elastic: {young: 2.9e+7 kPa, poisson: 0.22}
regions:
  strip: {type: shell, material: elastic, thickness: 0.32}
supports:
  root: {ux: 0, uy: 0, uz: 0, rx: 0, ry: 0, rz: 0}
loads:
  - {group: tip, force: [0, 0, 1 mN]}
probes:
  tip: [12, 0, 0]

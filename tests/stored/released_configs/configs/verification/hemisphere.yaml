# A pinched hemisphere with a hole, in mm, mN and kPa. The loaded points move by 0.0940.
kind: model
title: Hemisphere with an 18° hole
mesh: {file: ../../meshes/verification/hemisphere.geo, order: 1, unit: mm}
groups:
  plane_xz: {y: 0}
  plane_yz: {x: 0}
  pulled: {x: 10, y: 0, z: 0}
  pushed: {x: 0, y: 10, z: 0}
materials:
  elastic: {young: 6.825e+7 kPa, poisson: 0.3}
regions:
  dome: {type: shell, material: elastic, thickness: 0.04}
supports:
  plane_xz: {uy: 0, rx: 0, rz: 0}
  plane_yz: {ux: 0, ry: 0, rz: 0}
  pulled: {uz: 0}
loads:   # half of each force of 2, by symmetry
  - {group: pulled, force: [1 mN, 0, 0]}
  - {group: pushed, force: [0, -1 mN, 0]}
probes:
  pulled: [10, 0, 0]

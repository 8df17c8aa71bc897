# The pinched cylinder, in mm, mN and kPa. The loaded point moves by 1.8249e-5.
kind: model
title: Pinched cylinder with diaphragms
mesh: {file: ../../meshes/verification/pinched_cylinder.geo, order: 1}
groups:
  midspan: {x: 0}
  plane_xz: {y: 0}
  plane_xy: {z: 0}
  diaphragm: {x: 300}
  pinched: {x: 0, y: 0}
materials:
  elastic: {young: 3.0e+6 kPa, poisson: 0.3}
regions:
  wall: {type: shell, material: elastic, thickness: 3}
supports:
  midspan: {ux: 0, ry: 0, rz: 0}
  plane_xz: {uy: 0, rx: 0, rz: 0}
  plane_xy: {uz: 0, rx: 0, ry: 0}
  diaphragm: {uy: 0, uz: 0, rx: 0}
loads:
  - {group: pinched, force: [0, 0, -0.25 mN]}   # a quarter of the unit force, by symmetry
probes:
  pinched: [0, 0, 300]

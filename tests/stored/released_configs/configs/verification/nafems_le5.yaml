# NAFEMS LE5. The stress xx at A is -108 MPa by beam theory, and about -111 MPa in shells.
kind: model
title: NAFEMS LE5, Z section in torsion
mesh: {file: ../../meshes/verification/nafems_le5.geo, order: 1, unit: m}
groups:
  root: {x: 0}
  lower_flange: {x: 10 m, y: -1 m}
  upper_flange: {x: 10 m, y: 1 m}
materials:
  steel: {young: 210 GPa, poisson: 0.3}
regions:
  section: {type: shell, material: steel, thickness: 100}
supports:
  root: {ux: 0, uy: 0, uz: 0}
loads:
  - {group: lower_flange, force: [0, 0, -0.6 MN]}
  - {group: upper_flange, force: [0, 0, 0.6 MN]}
probes:
  A: [2.5 m, 1 m, 1 m]

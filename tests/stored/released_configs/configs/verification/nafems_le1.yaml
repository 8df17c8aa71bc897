# NAFEMS LE1. The stress yy at D is 92.7 MPa.
kind: model
title: NAFEMS LE1, elliptic membrane
mesh: {file: ../../meshes/verification/nafems_le1.geo}
materials:
  steel: {young: 210 GPa, poisson: 0.3}
regions:
  membrane: {type: plane_stress, material: steel, thickness: 100}
supports:
  on_x: {uy: 0}
  on_y: {ux: 0}
loads:
  - {group: outer, pressure: -10}
probes:
  D: [2000, 0]

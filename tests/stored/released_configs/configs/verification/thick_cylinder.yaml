# A perfectly plastic thick cylinder. Its limit pressure is 192.09 MPa: 0.96045 of the load.
kind: model
title: Limit pressure of a thick cylinder
mesh: {file: ../../meshes/verification/thick_cylinder.geo}
materials:
  steel: {young: 210 GPa, poisson: 0.3, yield_stress: 240}
regions:
  ring: {type: plane_strain, material: steel}
supports:
  on_x: {uy: 0}
  on_y: {ux: 0}
loads:
  - {group: bore, pressure: 200}
analysis: {type: limit_load}
probes:
  outside: [200, 0]

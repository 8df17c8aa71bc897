# A steel bracket, fixed to a wall and loaded through a pin. It is invented: all values are assumed.
kind: model
title: Angle bracket loaded through a pin
mesh: {file: ../meshes/bracket.geo, order: 2, size: 7}
materials:
  steel: {young: 210 GPa, poisson: 0.3, density: 7850, yield_stress: 345}
regions:
  bracket: {type: solid, material: steel}
points:
  pin: [70, 20, 5]
links:
  - {type: distributing, group: hole, to: pin}
supports:
  wall: {ux: 0, uy: 0, uz: 0}
loads:
  - {group: pin, force: [0, 0, -2 kN]}
probes:
  pin: [70, 20, 5]
  fillet: [20, 20, 10.168]
assumptions: [mesh, materials, loads]

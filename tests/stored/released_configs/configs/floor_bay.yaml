# A sandwich floor on two steel tubes, under passengers and its own weight. It is invented: all
# values are assumed. For its frequencies, add --set analysis.type=modal.
kind: model
title: Sandwich floor on two tubes
mesh: {file: ../meshes/floor_bay.geo}
materials:
  steel: {young: 210 GPa, poisson: 0.3, density: 7850, yield_stress: 345}
  gfrp: {young: 12 GPa, poisson: 0.3, density: 1600}
  foam: {young: 100, shear: 28, density: 110}
regions:
  floor:
    type: shell
    faces: {material: gfrp, thickness: 3}
    core: {material: foam, thickness: 20}
  bearers:
    type: beam
    material: steel
    section: {shape: tube, height: 40, width: 40, thickness: 3}
    up: [0, 0, 1]
supports:
  feet: {ux: 0, uy: 0, uz: 0}
loads:
  - {group: floor, pressure: 5 kPa}
  - {gravity: [0, 0, -1]}
probes:
  middle: [750, 250, 13]   # on the upper face
  bearer: {point: [750, 0, 0], region: bearers}
assumptions: [mesh, materials, regions, loads]

# Cook's membrane, in consistent units. The middle of the free edge rises by 23.97.
kind: model
title: Cook's membrane
mesh: {file: ../../meshes/verification/cooks_membrane.geo}
materials:
  elastic: {young: 1, poisson: 0.33333333}
regions:
  panel: {type: plane_stress, material: elastic}
supports:
  root: {ux: 0, uy: 0}
loads:
  - {group: tip, force: [0, 1]}
probes:
  tip: [48, 52]

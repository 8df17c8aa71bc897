# The elastica. The tip deflects by 0.30172, 0.49346, 0.71379 and 0.81061 of the length.
kind: model
title: A cantilever bent far by a tip force
mesh: {file: ../../meshes/verification/elastica.geo}
materials:
  elastic: {young: 96000, poisson: 0}   # EI/L² is then 1 N
regions:
  strip: {type: plane_stress, material: elastic}
supports:
  root: {ux: 0, uy: 0}
loads:
  - {group: tip, force: [0, 1]}
analysis:
  large_displacement: true
  steps: 4
  path: [{factor: 1}, {factor: 2}, {factor: 5}, {factor: 10}]
probes:
  tip: [1000, 0]

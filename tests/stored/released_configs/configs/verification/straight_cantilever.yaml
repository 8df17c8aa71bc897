# The straight cantilever, in mm, mN and kPa. The tip deflects by 0.4321.
kind: model
title: Straight cantilever
mesh: {file: ../../meshes/verification/straight_cantilever.geo, unit: mm}
materials:
  elastic: {young: 1.0e+7 kPa, poisson: 0.3}
regions:
  bar: {type: solid, material: elastic}
supports:
  root: {ux: 0, uy: 0, uz: 0}
loads:
  - {group: tip, force: [0, 0, 1 mN]}
probes:
  tip: [6, 0, 0]
  near: [2, 0.1, 0]   # The twist is read between these two, where the section warps freely.
  far: [4, 0.1, 0]

# The Scordelis-Lo roof, in mm, mN and kPa. The free edge sags by 0.302 at midspan.
kind: model
title: Scordelis-Lo roof
mesh: {file: ../../meshes/verification/scordelis_lo_roof.geo, order: 1}
groups:
  midspan: {x: 0}
  crown: {y: 0}
  diaphragm: {x: 25}
materials:
  elastic: {young: 4.32e+8 kPa, poisson: 0}
regions:
  roof: {type: shell, material: elastic, thickness: 0.25}
supports:
  midspan: {ux: 0, ry: 0, rz: 0}
  crown: {uy: 0, rx: 0, rz: 0}
  diaphragm: {uy: 0, uz: 0}
loads:
  - {group: roof, force: [0, 0, -39269.9 mN]}   # 90 for each unit of area
probes:
  edge: [0, 16.06969, 19.15111]

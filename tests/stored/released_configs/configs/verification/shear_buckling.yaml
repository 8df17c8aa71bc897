# A simply supported square plate in shear. Its buckling coefficient k is 9.33.
kind: model
title: Shear buckling of a square plate
mesh: {file: ../../meshes/verification/square.geo, order: 1, unit: m, refine: 16}
materials:
  steel: {young: 210 GPa, poisson: 0.3}
regions:
  square: {type: shell, material: steel, thickness: 20}
supports:
  bottom: {uz: 0, ry: 0}
  top: {uz: 0, ry: 0}
  left: {uz: 0, rx: 0}
  right: {uz: 0, rx: 0}
  origin: {ux: 0, uy: 0}
  corner: {uy: 0}
loads:   # π²·D/b on each edge, so that the buckling factor is k
  - {group: top, force: [151840, 0, 0]}
  - {group: bottom, force: [-151840, 0, 0]}
  - {group: right, force: [0, 151840, 0]}
  - {group: left, force: [0, -151840, 0]}
analysis: {type: buckling, modes: 1}

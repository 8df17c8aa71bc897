# A polyurethane bond line, sheared by its own thickness. All values are assumed.
kind: model
title: A bond line in large shear
mesh: {file: ../meshes/bond_line.geo}
materials:
  polyurethane: {shear: 1.0, poisson: 0.499, hyperelastic: neo_hookean}
regions:
  bond: {type: plane_strain, material: polyurethane, thickness: 100}
supports:
  frame: {ux: 0, uy: 0}
  panel: {ux: 6, uy: 0}
analysis: {large_displacement: true, steps: 6}
probes:
  middle: [20, 3]
assumptions: [mesh, materials, supports]

# Shakirov's typical panel in detail: shell faces and tubes; solid core, bond and 160 screws.
# The load and the allowables are assumed: put in your own.
kind: panel
title: Detailed panel, 1500 x 500, screws at 25 mm
model: detailed
size: [1500, 500]
materials:
  gfrp: {young: 12 GPa, poisson: 0.3}
  foam: {young: 100, shear: 28}
  polyurethane: {shear: 1.0, poisson: 0.49}
  steel: {young: 210 GPa, poisson: 0.3}
faces: {material: gfrp, thickness: 3}
core: {material: foam, thickness: 20}
joint: {adhesive: polyurethane, width: 40, gap: 1, pitch: 25}
frame: {material: steel, section: {shape: tube, height: 40, width: 40, thickness: 3}}
load: {shear_flow: 20}   # N/mm: 30 kN along the long side
limits: {face_strength: 60, core_shear_strength: 0.6, bond_strain: 0.5}
assumptions: [materials.gfrp.poisson, materials.foam, materials.polyurethane, materials.steel,
  joint.width, load, limits]

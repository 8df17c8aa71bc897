# One 3 mm screw across a gap, with no bond. Its screw_curve.csv and a sweep over `gap` give a
# body the laws of this screw. The values are those of lap_joint_screwed.yaml, scaled by 3/2.5,
# but for the zone's modulus. A body takes C_sc(h) as force over slip, so that is FITTED to make a
# 2.5 mm screw slip as the tested law has it at a 3 mm gap. It lies below the published bound.
kind: lap_joint
title: One 3 mm screw
model: solid
overlap: 20
width: 20
free_length: 50
gap: 3
materials:
  steel: {young: 210 GPa, poisson: 0.3, yield_stress: 240}
  gfrp: {young: 12 GPa, poisson: 0.3}
  screw_steel: {young: 210 GPa, poisson: 0.3, yield_stress: 450}
adherends:
  - {material: steel, thickness: 3}
  - material: gfrp
    thickness: 3
    tensile_strength: 120
    bearing_strength: 250
    damaged_zone: {diameter: 3.6, young: 98, yield_stress: 150}  # young fitted
fasteners: {material: screw_steel, diameter: 3, core_diameter: 2.4, fracture_strain: 0.4}
assumptions:
  - overlap
  - width
  - free_length
  - materials.steel.yield_stress
  - materials.screw_steel.yield_stress
  - adherends.1.tensile_strength
  - adherends.1.bearing_strength
  - adherends.1.damaged_zone
  - fasteners.core_diameter
  - fasteners.fracture_strain

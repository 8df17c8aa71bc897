# The screwed specimen of Shakirov (2016): 3720 N, SD 454; compliance 7.5e-7 m/N, SD 2.6.
# Nothing here is fitted to those figures. The specimen and the bond are those of
# lap_joint_bonded.yaml. The damaged zone is fitted to one screw's stiffness at a 3 mm gap, within
# the published bounds, and ends on them.
kind: lap_joint
title: Bonded lap joint with four 2.5 mm screws
model: solid
overlap: 40
width: 40
free_length: 50
materials:
  steel: {young: 210 GPa, poisson: 0.3, yield_stress: 240}
  gfrp: {young: 12 GPa, poisson: 0.3}
  polyurethane: {shear: 0.565, poisson: 0.49, hyperelastic: neo_hookean}
  screw_steel: {young: 210 GPa, poisson: 0.3, yield_stress: 450}  # the top of the published range
adherends:
  - {material: steel, thickness: 3}
  - material: gfrp
    thickness: 3
    tensile_strength: 120
    bearing_strength: 250
    damaged_zone: {diameter: 3, young: 250, yield_stress: 150}  # diameter and young fitted
adhesive:
  material: polyurethane
  thickness: 2.85  # squeezed by 5 %, as measured
  shear_strength: 1.503
  fracture_energy: 8 kJ/m²
fasteners:
  type: screw
  material: screw_steel
  diameter: 2.5
  core_diameter: 2  # that of the pilot hole
  rows: 2
  columns: 2
  hole: filled
  fracture_strain: 0.4
assumptions:
  - overlap
  - width
  - free_length
  - materials.steel.yield_stress
  - materials.polyurethane.poisson
  - materials.screw_steel.yield_stress
  - adherends.0.thickness
  - adherends.1.tensile_strength
  - adherends.1.bearing_strength
  - adherends.1.damaged_zone.yield_stress
  - adhesive.thickness
  - adhesive.fracture_energy
  - fasteners.core_diameter
  - fasteners.rows
  - fasteners.hole
  - fasteners.fracture_strain

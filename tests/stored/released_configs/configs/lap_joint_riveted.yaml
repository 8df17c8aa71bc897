# The riveted specimen of Shakirov (2016): 2985 N, SD 970; compliance 3.4e-7 m/N, SD 0.6.
# Nothing here is fitted to those figures. The specimen and the bond are those of
# lap_joint_bonded.yaml, and all about the rivet but its diameter is assumed.
kind: lap_joint
title: Bonded lap joint with four 4 mm blind rivets
model: solid
overlap: 40
width: 40
free_length: 50
materials:
  steel: {young: 210 GPa, poisson: 0.3, yield_stress: 240}
  gfrp: {young: 12 GPa, poisson: 0.3}
  polyurethane: {shear: 0.565, poisson: 0.49, hyperelastic: neo_hookean}
  aluminium: {young: 70 GPa, poisson: 0.33, yield_stress: 150}
adherends:
  - {material: steel, thickness: 3}
  - {material: gfrp, thickness: 3, tensile_strength: 120, bearing_strength: 250}
adhesive:
  material: polyurethane
  thickness: 2.1  # squeezed by 30 %, as measured
  shear_strength: 1.503
  fracture_energy: 8 kJ/m²
fasteners:
  type: rivet
  material: aluminium
  diameter: 4
  bore: 2.2
  head_height: 1.2
  rows: 2
  columns: 2
  hole: plain  # a set rivet fills its hole, so there is no clearance
  fracture_strain: 0.3
assumptions:
  - overlap
  - width
  - free_length
  - materials.steel.yield_stress
  - materials.polyurethane.poisson
  - materials.aluminium.yield_stress
  - adherends.0.thickness
  - adherends.1.tensile_strength
  - adherends.1.bearing_strength
  - adhesive.thickness
  - adhesive.fracture_energy
  - fasteners.bore
  - fasteners.head_height
  - fasteners.rows
  - fasteners.fracture_strain

# The bonded specimen of Shakirov (2016): 2390 N, SD 176; compliance 34.1e-7 m/N, SD 15.2.
# Its dimensions are not published, so all of them are assumed. The bond's shear modulus and
# strength are FITTED to those two means: this example identifies the bond and validates nothing.
kind: lap_joint
title: Bonded lap joint
model: solid
overlap: 40
width: 40
free_length: 50
materials:
  steel: {young: 210 GPa, poisson: 0.3, yield_stress: 240}
  gfrp: {young: 12 GPa, poisson: 0.3}
  polyurethane: {shear: 0.565, poisson: 0.49, hyperelastic: neo_hookean}  # shear fitted
adherends:
  - {material: steel, thickness: 3}
  - {material: gfrp, thickness: 3, tensile_strength: 120}
adhesive:
  material: polyurethane
  thickness: 3
  shear_strength: 1.503  # fitted
  fracture_energy: 8 kJ/m²
assumptions:
  - overlap
  - width
  - free_length
  - materials.steel.yield_stress
  - materials.polyurethane.poisson
  - adherends.0.thickness
  - adherends.1.tensile_strength
  - adhesive.thickness
  - adhesive.fracture_energy

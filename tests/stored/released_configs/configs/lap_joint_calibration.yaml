# For `calibrate`. Both curves are SYNTHETIC: this model computed them with a zone of 2.7 mm and
# 1500 MPa and a screw that yields at 320 MPa, and noise of 1 % of the highest force was added.
# The values below are only where the fit starts.
kind: lap_joint
title: Calibration on synthetic curves
model: solid
overlap: 20
width: 20
free_length: 30
materials:
  steel: {young: 210 GPa, poisson: 0.3}
  gfrp: {young: 12 GPa, poisson: 0.3}
  polyurethane: {shear: 0.57, poisson: 0.49, hyperelastic: neo_hookean}
  screw_steel: {young: 210 GPa, poisson: 0.3, yield_stress: 220}
adherends:
  - {material: steel, thickness: 3}
  - {material: gfrp, thickness: 3, damaged_zone: {diameter: 2.85, young: 4000, yield_stress: 60}}
adhesive: {material: polyurethane, thickness: 1}
fasteners: {material: screw_steel, diameter: 2.5, core_diameter: 2}
load: {displacement: 0.4}
mesh: {refinement: 0.5}  # coarse, to be quick; calibrate real curves on the mesh you will use
measured:
  - {file: lap_joint_synthetic_1mm.csv, label: 1 mm bond, synthetic: true}
  - file: lap_joint_synthetic_4mm.csv
    label: 4 mm bond
    synthetic: true
    changes: {adhesive.thickness: 4}
calibration:
  parameters:  # the published bounds, which are also the default
    adherends.1.damaged_zone.diameter: [2.5, 3]
    adherends.1.damaged_zone.young: [0.25 GPa, 12 GPa]
    materials.screw_steel.yield_stress: [100, 450]
assumptions: [overlap, width, free_length, adherends.1.damaged_zone, fasteners.core_diameter]

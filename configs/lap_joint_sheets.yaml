# Specimen EE1X0S of Cai and Yuan (Thin-Walled Structures 182, 2023), which carried 5.9 kN: one
# screw that tilts between two thin sheets. The curves are a few points of theirs. Nothing is fitted.
kind: lap_joint
title: A 4.8 mm screw in two steel sheets
model: solid
overlap: 60
width: 50
free_length: 150
materials:
  steel:
    young: 226.7 GPa
    poisson: 0.25
    yield_stress: 814
    hardening: [[0.03, 838], [0.2, 872], [1.1, 941]]
  screw_steel: {young: 206 GPa, poisson: 0.3, yield_stress: 954, hardening: [[0.0074, 1063]]}
adherends:
  - {material: steel, thickness: 1}
  - {material: steel, thickness: 1}
fasteners:
  material: screw_steel
  diameter: 4.8
  core_diameter: 3.51
  head_diameter: 10.15
  hole: plain
  thread: slipping
  friction: 0.2
  fracture_strain: 0.3
load: {stiffness_force: 200}
assumptions: [free_length, fasteners.friction, fasteners.fracture_strain]

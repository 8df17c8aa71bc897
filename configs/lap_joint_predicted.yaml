# A screw for which there is only a data sheet. Its stiffness and strength are predicted from its
# size and from the two layers that it joins.
kind: lap_joint
title: A 4.8 mm screw through a laminate into a steel wall
model: closed_form
overlap: 40
width: 40
gap: 3
materials:
  steel: {young: 210 GPa, poisson: 0.3, yield_stress: 240, ultimate_stress: 360}
  gfrp: {young: 12 GPa, poisson: 0.3, ultimate_stress: 100}
adherends:
  - {material: steel, thickness: 2}  # holds the thread
  - {material: gfrp, thickness: 3}  # under the head
fasteners: {catalogue: ST4.8, laws: predicted}
load: {force: 800}
assumptions: [materials, load.force]

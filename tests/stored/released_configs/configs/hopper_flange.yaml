# A glass-fabric hopper pinned and bonded to its steel base, after Astakhov and Sorokina.
# The paper gives the pins' compliance and position factor, and the composite's bearing law.
# It has no worked example: every size, load and other allowable here is assumed.
kind: flange
title: Composite hopper on a steel base
force: 12 kN                 # along the flange
pitch: 100
rows: [5, 2, 2, 2, 2, 2, 5]  # the two end walls, and pairs along the side walls
fastener:
  diameter: 4
  compliance_coefficient: 0.3 mm^3/kN
  position_factor: 1.4       # spear-shaped pins, blades at 45 degrees
  allowable_shear: 140
  allowable_pull_out: 1500
materials:
  steel: {young: 210 GPa, poisson: 0.3}
  glass_fabric: {young: 20 GPa, poisson: 0.15}
plates:                      # both side flanges together: 2 x 40 mm
  - {material: steel, thickness: 3, width: 80, allowable_bearing: 280, allowable_tension: 160}
  - {material: glass_fabric, thickness: 5, width: 80, bearing_law: {safety_factor: 2},
     allowable_tension: 100}
bond: {allowable_shear: 3}
overturning: {height: 250}   # the centre of mass above the flange
sizing: {greatest_pitch: 200}
assumptions: [force, pitch, rows, fastener.diameter, fastener.allowable_shear,
              fastener.allowable_pull_out, materials, plates, bond, overturning, sizing]

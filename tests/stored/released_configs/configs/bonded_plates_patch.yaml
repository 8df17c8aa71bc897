# A tapered glass-fibre patch, bonded and screwed to a steel panel on a crooked bond line, with a
# disbond, under tension, pressure and cooling. Every value is assumed.
kind: bonded_plates
title: Screwed patch with a disbond
size: [240, 160]
materials:
  steel: {young: 210 GPa, poisson: 0.3, expansion: 12.0e-6}
  gfrp:
    orthotropic: {young: [24 GPa, 18 GPa], shear: 4 GPa, poisson: 0.15, expansion: [15.0e-6, 19.0e-6]}
  adhesive: {shear: 40}
layers:
  lower: {material: steel, thickness: 3, allowable_stress: 160}
  upper:
    material: gfrp
    thickness: {x: [0, 60, 180, 240], values: [2, 4, 4, 2]}
    allowable_strain: 0.003
adhesive: {material: adhesive, thickness: {"y": [0, 160], values: [1, 2]}, allowable_shear: 3}
deflection: true
pressure: 0.01
temperature_change: -40
edge_loads:
  - {layer: lower, edge: left, normal: 150}
  - {layer: lower, edge: right, normal: 150}
supports:
  - {edge: left, type: pinned}
  - {edge: right, type: pinned}
screws:
  positions: [[20, 30], [20, 130], [220, 30], [220, 130]]
  diameter: 4
  stiffness: 3000
  allowable_force: 800
disbonds:
  - {shape: circle, centre: [225, 80], diameter: 50}
assumptions: [size, materials, layers, adhesive, pressure, temperature_change, edge_loads,
              supports, screws, disbonds]

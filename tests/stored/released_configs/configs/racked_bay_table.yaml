# One bay whose E_eq and k2 come from a table. This table is the panels.csv of
# nomogram_detailed.yaml; yours may come from tests or from another solver. The load is assumed.
kind: body
title: Racked bay with E_eq and k2 from a table
materials:
  steel: {young: 210 GPa, poisson: 0.3, density: 7850, yield_stress: 345}
  gfrp: {young: 12 GPa, poisson: 0.3, density: 1600}
  foam: {young: 100, shear: 28, density: 110}
  polyurethane: {shear: 1.0, poisson: 0.49}
sections:
  light: {shape: tube, height: 40, width: 40, thickness: 3}
frame: {material: steel}
members:
  rail: {section: light, x: 0..1250, y: 0, z: [0, 500]}
  post: {section: light, x: [0, 1250], y: 0, z: 0..500}
faces: {material: gfrp, thickness: 3}
core: {material: foam, thickness: 20}
panels:
  bay: {x: 0..1250, y: 0, z: 0..500, adhesive: polyurethane, width: 40, gap: 2, pitch: 75}
equivalence: {table: data/detailed_panels.csv}
supports:
  feet: {x: [0, 1250], y: 0, z: 0, hold: [ux, uy, uz, rx]}
loads:
  push: {forces: [{x: 0, y: 0, z: 500, force: [8 kN, 0, 0]}]}
cases:
  racking: {mode: static, loads: {push: 1}}
assumptions: [materials, members, panels, loads]

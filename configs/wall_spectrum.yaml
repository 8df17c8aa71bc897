# A side wall between two bogies, under a ride history and a block spectrum: life in kilometres.
# The wall is invented, the history is synthetic, and the keys under `assumptions` are assumed.
kind: body
title: Side wall under variable loading

materials:
  steel: {young: 210 GPa, poisson: 0.3, density: 7850, yield_stress: 345}
  gfrp: {young: 12 GPa, poisson: 0.3, density: 1600}
  foam: {young: 100, shear: 28, density: 110}
  polyurethane: {shear: 1.0, poisson: 0.49}
sections:
  main: {shape: tube, height: 100, width: 60, thickness: 4}
  light: {shape: tube, height: 40, width: 40, thickness: 3}
grid:
  x: {A: 0, B: 1500, C: 3000, D: 4500}
  z: {floor: 0, seat: 500, waist: 1000}

frame: {material: steel, weld_category: 45}
members:
  solebar: {section: main, x: A..D, y: 0, z: floor}
  rail: {section: light, x: A..D, y: 0, z: [seat, waist]}
  pillar: {section: light, x: [A, B, C, D], y: 0, z: floor..waist}

faces: {material: gfrp, thickness: 3}
core: {material: foam, thickness: 20}
joint: {adhesive: polyurethane, width: 20, gap: [2, 4], pitch: 25}
panels:
  wall: {x: A..B..C..D, y: 0, z: floor..seat..waist}

supports:
  rear: {x: A, y: 0, z: floor, hold: [ux, uy, uz]}
  front: {x: D, y: 0, z: floor, hold: [uy, uz]}
  roof_bows: {x: [A, B, C, D], y: 0, z: waist, hold: [uy]}
masses:
  passengers: {mass: 1200, over: solebar}
loads:
  weight: {acceleration: [0, 0, -1]}

cases:
  crush: {mode: static, loads: {weight: 1.3}}
  street:
    mode: fatigue
    alternating: {weight: 1}
    spectrum: {history: data/ride.csv, kilometres: 0.5, share: 0.9}
  crossings:
    mode: fatigue
    alternating: {weight: 1}
    spectrum:
      blocks: [{amplitude: 0.25, cycles: 2}, {amplitude: 0.12, cycles: 30}]
      kilometres: 1
      share: 0.1

limits: {kilometres: 1.5e+6}
analysis: {frequencies: 3, buckling: true}
assumptions: [grid, members, joint, materials, frame.weld_category, masses, cases, limits]

# One side wall with a door, solved with sandwich panels, the bond and every screw. The method's
# own figures stand beside the explicit ones. The wall, its gaps and its loads are invented.
kind: body
title: Door wall with explicit joints
model: explicit

materials:
  steel: {young: 210 GPa, poisson: 0.3, density: 7850, yield_stress: 345}
  gfrp: {young: 12 GPa, poisson: 0.3, density: 1600}
  foam: {young: 100, shear: 28, density: 110}
  polyurethane: {shear: 1.0, poisson: 0.49}
sections:
  main: {shape: tube, height: 100, width: 60, thickness: 4}
  light: {shape: tube, height: 40, width: 40, thickness: 3}
grid:
  x: {A: 0, B: 1500, C: 2500, D: 4000}
  z: {floor: 0, seat: 500, lintel: 2000, roof: 2500}

frame: {material: steel}
members:
  rail: {section: main, x: A..D, y: 0, z: [floor, roof]}
  pillar: {section: main, x: [A, B, C, D], y: 0, z: floor..roof}
  seat_rail: {section: light, x: [A..B, C..D], y: 0, z: seat}
  header: {section: light, x: A..D, y: 0, z: lintel}
openings:
  door: {x: B..C, y: 0, z: floor..lintel}

faces: {material: gfrp, thickness: 3}
core: {material: foam, thickness: 20}
joint: {adhesive: polyurethane, width: 40, gap: 2, pitch: 25}
panels:
  wall: {x: [A..B, C..D], y: 0, z: floor..seat}
  fascia: {x: A..B..C..D, y: 0, z: lintel..roof}
joints:
  wall/A-B: {edges: {bottom: {gap: [1, 6, 2]}}}   # a bowed rail: the gap at even steps along it
  fascia/C-D: {edges: {bottom: {bond_lost: true}}}
explicit:
  checked_force: joint         # bond and screw over a pitch; or screw, for its own share
  eccentric: true              # the panels hang on the outside of the tubes
  inside: [2000, 1000, 1000]   # and face away from this point

supports:
  bogies: {x: [A, D], y: 0, z: floor, hold: [uy, uz]}
  drawbar: {x: A, y: 0, z: floor, hold: [ux]}
  roof: {x: [A, D], y: 0, z: roof, hold: [uy]}
masses:
  passengers: {mass: 1200, over: rail/floor}
loads:
  weight: {acceleration: [0, 0, -1]}
  braking: {acceleration: [1, 0, 0]}
cases:
  emergency: {mode: static, loads: {weight: 1.3, braking: 1}}
  service: {mode: fatigue, loads: {weight: 1}, alternating: {weight: 0.15, braking: 0.2}}

assumptions: [grid, members, joints, joint.width, joint.gap, materials, supports, masses, loads,
  cases]

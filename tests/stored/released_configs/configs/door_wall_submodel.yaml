# A side wall whose equivalent skins come from the detailed panel, and whose door corner is then
# solved again with shell tubes and solid core, bond and screws. The wall and its loads are invented.
kind: body
title: Door wall with detailed panels and a submodel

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

equivalence: {model: detailed}   # each distinct panel is solved once, and cached
explicit: {inside: [2000, 1000, 1000]}   # the panels face away from this point
submodels:
  door_corner:   # the door's most highly utilised corner, unless given panels, at or opening
    face_strength: 60
    core_shear_strength: 0.6
    mesh_size: 50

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

assumptions: [grid, members, submodels, joint.width, joint.gap, materials, supports, masses, loads,
  cases]

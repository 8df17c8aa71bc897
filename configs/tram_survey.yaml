# The body of tram_door.yaml with its gaps read from a survey, ready for `design` and `scatter`.
# Its front bays have heavier rails and softer panels: else no pitch keeps the design's margin there.
# The body is invented, the survey is synthetic, and the keys under `assumptions` are assumed.
kind: body
title: Low-floor tram module with surveyed gaps

materials:
  steel: {young: 210 GPa, poisson: 0.3, density: 7850, yield_stress: 345}
  gfrp: {young: 12 GPa, poisson: 0.3, density: 1600}
  foam: {young: 100, shear: 28, density: 110}
  polyurethane: {shear: 1.0, poisson: 0.49}

sections:
  heavy: {shape: tube, height: 200, width: 100, thickness: 6}
  main: {shape: tube, height: 100, width: 60, thickness: 4}
  light: {shape: tube, height: 40, width: 40, thickness: 3}

grid:   # x forward, y to the left, z up
  x: {A: 0, B: 1500, C: 3000, D: 4500, E: 6000}
  y: {right: -1250, right_eave: -750, centre: 0, left_eave: 750, left: 1250}
  z: {floor: 0, seat: 500, waist: 1000, lintel: 2000, roof: 2500}

frame: {material: steel, weld_category: 45}
members:   # a span (A..B) gives the length; a list repeats the member
  solebar: {section: heavy, x: A..E, y: [right, left], z: floor}
  centre_sill: {section: heavy, x: A..E, y: centre, z: floor}
  bolster: {section: heavy, x: [A, D, E], y: right..left, z: floor}
  floor_bearer: {section: main, x: [750, B, 2250, C, 3750, 5250], y: right..left, z: floor}
  floor_brace: {section: light, x: [A..B, D..C, D..E], y: [centre..right, centre..left], z: floor}
  pillar: {section: main, x: [A, B, C, D, E], y: [right, left], z: floor..roof, up: [0, 1, 0]}
  left_rail: {section: light, x: A..D, y: left, z: [seat, waist]}
  right_rail: {section: light, x: [A..B, C..D], y: right, z: [seat, waist]}
  front_rail: {section: main, x: D..E, y: [right, left], z: [seat, waist]}
  wall_brace: {section: light, x: [A..B, D..C], y: [right, left], z: floor..waist}
  header: {section: light, x: A..E, y: [right, left], z: lintel}
  cant_rail: {section: main, x: A..E, y: [right, left], z: roof}
  carline: {section: main, x: [A, B, C, D, E], y: right..left, z: roof}
  purlin: {section: light, x: A..E, y: [right_eave, left_eave], z: roof}

openings:
  door: {x: B..C, y: right, z: floor..lintel, distortion_limit: 3}
  left_window: {x: A..B..C..D..E, y: left, z: waist..lintel}
  right_window: {x: [A..B, C..D..E], y: right, z: waist..lintel}

faces: {material: gfrp, thickness: 3}
core: {material: foam, thickness: 20}
joint: {adhesive: polyurethane, width: 20, pitch: 25}
panels:   # 30 panels of 1500 x 500
  left_wall: {x: A..B..C..D, y: left, z: floor..seat..waist, clear_of: wall_brace}
  right_wall: {x: [A..B, C..D], y: right, z: floor..seat..waist, clear_of: wall_brace}
  front_wall: {x: D..E, y: [right, left], z: floor..seat..waist, faces: {material: gfrp, thickness: 2.5}, width: 16}
  fascia: {x: A..B..C..D..E, y: [right, left], z: lintel..roof}
  roof: {x: A..B..C..D..E, y: [right..right_eave, left_eave..left], z: roof}
survey: data/tram_gaps.csv

design:
  pitches: [25, 30, 40, 50, 75, 100]
  utilisation: 0.95
  gap_tolerance: 0.5
scatter: {samples: 200, seed: 0, gaps: [1, 6], correlation_length: 1500}

supports:
  bogie: {x: D, y: [right, left], z: floor, hold: [uz]}
  bogie_pivot: {x: D, y: centre, z: floor, hold: [uy]}
  lower_articulation: {x: A, y: centre, z: floor, hold: [ux, uy, uz]}
  upper_articulation: {x: A, y: centre, z: roof, hold: [uy]}

masses:   # kg; the frame's and panels' own mass is added
  passengers: {mass: 4200, over: [floor_bearer, bolster]}   # 60 people
  interior: {mass: 1000, over: [floor_bearer, bolster]}
  air_conditioner: {mass: 300, at: {x: [D, E], y: [right_eave, left_eave], z: roof}}

loads:   # accelerations in g, the way the masses pull
  weight: {acceleration: [0, 0, -1]}
  curving: {acceleration: [0, 1, 0]}
  braking: {acceleration: [1, 0, 0]}
  coupler: {forces: [{x: E, y: centre, z: floor, force: [-200 kN, 0, 0]}]}

cases:
  emergency:
    mode: static
    loads: {weight: 1.3, coupler: 1}
  service:
    mode: fatigue
    loads: {weight: 1}
    alternating: {weight: 0.15, curving: 0.15, braking: 0.2}
    amplitude: alternating

limits: {safety_factor: 1.5, deflection: 10, cycles: 1.0e+7}

assumptions: [grid, sections.heavy, members, survey, scatter, joint.width, materials.steel,
  panels.front_wall, materials.gfrp.poisson, materials.gfrp.density, materials.foam, materials.polyurethane,
  frame.weld_category, openings.door.distortion_limit, supports, masses, loads, cases, limits]

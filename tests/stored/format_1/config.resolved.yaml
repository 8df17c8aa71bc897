kind: body
title: null
assumptions: []
model: equivalent
materials:
  steel: {young: 210000.0, shear: null, poisson: 0.3, density: 7850.0, yield_stress: 300.0, 
      expansion: null, hardening: null, hyperelastic: null, orthotropic: null}
sections:
  bar: {shape: rectangle, height: 40.0, width: 20.0}
grid:
  x: {}
  y: {}
  z: {}
frame: {material: steel, weld_category: 71.0, weld_shear_category: 80.0}
members:
  arm:
    x: [0..1000]
    y: [0.0]
    z: [0.0]
    section: bar
    material: null
    up: null
    offset: [0.0, 0.0, 0.0]
    end_springs: {rx: null, ry: null, rz: null}
    weld_category: null
openings: {}
faces: null
core: null
joint: {}
panels: {}
joints: {}
survey: null
screw:
  diameter: 2.5
  stiffness: {load: 50.0, quadratic: 0.001354, constant: 0.0145}
  static_strength: 815.0
  curve: null
  curve_factor: 0.878
  stiffness_points: null
  fatigue: {coefficient: 1.823e-15, exponent: 5.312, growth: 15.0}
  hole: filled
  plain_endurance_load: 12.0
  pilot_diameter: null
  edge_distance: null
  gap_range: [1.0, 6.0]
  pitch_range: [25.0, 100.0]
screws: {}
k3: 1.42
skin_thickness: 3.0
equivalence:
  model: membrane
  table: null
  frame: {section: null, material: null}
  mesh_size: null
explicit: {checked_force: joint}
submodels: {}
supports:
  root:
    x: [0.0]
    y: [0.0]
    z: [0.0]
    hold: [ux, uy, uz, rx, ry, rz]
    springs: {ux: null, uy: null, uz: null, rx: null, ry: null, rz: null}
masses: {}
loads:
  push:
    acceleration: [0.0, 0.0, 0.0]
    masses: null
    forces:
    - x: [1000.0]
      y: [0.0]
      z: [0.0]
      force: [0.0, 0.0, -100.0]
      moment: [0.0, 0.0, 0.0]
cases:
  only:
    mode: static
    loads: {push: 1.0}
    alternating: {}
    phase: worst
    amplitude: alternating
    spectrum: null
    safety_factor: null
limits: {safety_factor: 1.5, deflection: null, cycles: 10000000.0, kilometres: null, years: null, 
    hours_per_year: 8766.0, buckling_factor: 2.0, bond_strain: 0.5, bond_strain_amplitude: 0.1}
analysis: {frequencies: 0, masses: null, buckling: false}
design:
  pitches: [25.0, 30.0, 40.0, 50.0, 75.0, 100.0]
  screws: null
  unscrewed: false
  per: edge
  verify: true
scatter:
  samples: 200
  seed: 0
  gaps: [1.0, 6.0]
  correlation_length: 1500.0
mesh: {size: 250.0}

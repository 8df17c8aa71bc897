# The end fitting of a wound carbon lattice rib: a half-loop on a ribbed aluminium bushing.
# The paper has no worked example, so every value here is assumed.
kind: half_loop
title: Half-loop fitting of a lattice rib
branch:                      # with no `force`, the fitting is as strong as the branches
  width: 6
  height: 20
  angle: 15
  strength: 500
  fibre_fraction: 0.55
  fibre_fraction_limits: [0.45, 0.65]
bolt: {allowable_shear: 630, allowable_bearing: 900, diameters: [8, 10, 12, 14, 16]}
bushing:
  density: 2800
  allowable_tension: 420
  allowable_shear: 270
  allowable_bearing: 400
  lug_factor: 0.85
  bearing_factor: 1.0
  least_rib_thickness: 0.8
bond: {allowable_shear: 20}
variants:
  wall_thickness: [1.5, 2, 2.5, 3]
  rib_ratio: [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4]
  fibre_ratio: [0.75, 0.8, 0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15]
assumptions: [branch, bolt, bushing, bond, variants]

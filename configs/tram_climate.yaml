# tram_door.yaml in its climate: cold, sun, daily heat, and the pressure of passing trams.
# It shows what heat does to screws that the thesis's two modes pass. The climate is assumed.
include: tram_door.yaml
title: Low-floor tram module in its climate

materials:
  steel: {young: 210 GPa, poisson: 0.3, density: 7850, yield_stress: 345, expansion: 12.0e-6}
  gfrp: {young: 12 GPa, poisson: 0.3, density: 1600, ultimate_stress: 100, expansion: 25.0e-6}
  foam: {young: 100, shear: 28, density: 110, shear_strength: 0.85, expansion: 40.0e-6}
  polyurethane: {shear: 1.0, poisson: 0.49, shear_range: [0.7, 2.0], ultimate_stress: 4, long_term_strength: 0.25}
screw: {pull_out_strength: 900, pull_through_strength: 1100}

loads:   # temperatures in K above that of bonding
  heat: {temperature: 1}
  sun: {temperature: {roof: 25}, temperature_difference: 30, over: roof}
  gust: {pressure: 1 kPa}

cases:   # with `cycles`, all the fatigue cases add up
  winter: {mode: static, loads: {weight: 1, heat: -40}}
  summer: {mode: static, loads: {weight: 1, heat: 15, sun: 1}}
  days: {mode: fatigue, loads: {weight: 1}, alternating: {heat: 15}, cycles: 11000}   # 30 years
  passing: {mode: fatigue, loads: {weight: 1}, alternating: {gust: 0.2}, cycles: 1.0e+6}

limits: {panel_deflection: 5}
assumptions: [materials, screw]

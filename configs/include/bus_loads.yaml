# Loads for a city bus, to `include`. Every number is assumed, and they follow no standard.
# The vehicle adds what needs its own names, such as a lifted wheel or snow on its roof.
loads:   # accelerations in g, the way the masses pull; temperatures in K above that of bonding
  weight: {acceleration: [0, 0, -1]}
  cornering: {acceleration: [0, 1, 0]}
  braking: {acceleration: [1, 0, 0]}
  heat: {temperature: 1}
  gust: {pressure: 1 kPa}

cases:
  bump: {mode: static, loads: {weight: 2}}
  stop: {mode: static, loads: {weight: 1, braking: 0.75}}
  left_turn: {mode: static, loads: {weight: 1, cornering: -0.45}}
  right_turn: {mode: static, loads: {weight: 1, cornering: 0.45}}
  winter: {mode: static, loads: {weight: 1, heat: -40}}
  suction: {mode: static, loads: {weight: 1, gust: -1}}
  road: {mode: fatigue, loads: {weight: 1}, alternating: {weight: 0.15, cornering: 0.1, braking: 0.1}, cycles: 2.0e+6}
  days: {mode: fatigue, loads: {weight: 1}, alternating: {heat: 10}, cycles: 5500}   # 15 years
  passing: {mode: fatigue, loads: {weight: 1}, alternating: {gust: 0.2}, cycles: 1.0e+6}

assumptions: [loads, cases]

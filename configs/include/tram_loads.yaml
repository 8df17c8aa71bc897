# Loads for a tram, to `include`. Every number is assumed, and they follow no standard.
# The vehicle adds what needs its own names, such as its couplers' forces or a jack.
loads:   # accelerations in g, the way the masses pull; temperatures in K above that of bonding
  weight: {acceleration: [0, 0, -1]}
  curving: {acceleration: [0, 1, 0]}
  braking: {acceleration: [1, 0, 0]}
  heat: {temperature: 1}
  gust: {pressure: 1 kPa}

cases:
  crush: {mode: static, loads: {weight: 1.3}}
  winter: {mode: static, loads: {weight: 1, heat: -40}}
  suction: {mode: static, loads: {weight: 1, gust: -1}}
  service: {mode: fatigue, loads: {weight: 1}, alternating: {weight: 0.15, curving: 0.15, braking: 0.2}, cycles: 1.0e+7}
  days: {mode: fatigue, loads: {weight: 1}, alternating: {heat: 15}, cycles: 11000}   # 30 years
  passing: {mode: fatigue, loads: {weight: 1}, alternating: {gust: 0.2}, cycles: 1.0e+6}

assumptions: [loads, cases]

# A screw's fatigue law from test-machine records.
# The records are SYNTHETIC: scripts/make_fatigue_records.py draws them about the law of
# Shakirov (2016). They show the method, and are no evidence for that law.
kind: fatigue_test
title: Fatigue law from synthetic records
specimens:
  - {file: fatigue_records/synthetic_a1.csv, amplitude: 200}
  - {file: fatigue_records/synthetic_a2.csv, amplitude: 200}
  - {file: fatigue_records/synthetic_b1.csv, amplitude: 175}
  - {file: fatigue_records/synthetic_b2.csv, amplitude: 175}
  - {file: fatigue_records/synthetic_c1.csv, amplitude: 150}
  - {file: fatigue_records/synthetic_c2.csv, amplitude: 150}
  - {file: fatigue_records/synthetic_d1.csv, amplitude: 110, run_out: true}
growth: 15                 # per cent; assumed to hold at every amplitude
endurance_cycles: 1.0e+7
assumptions: [growth]

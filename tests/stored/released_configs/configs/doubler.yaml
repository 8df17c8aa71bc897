# The worked example of Koryagin, Builov and Velikanov: 19.5 MPa in tension and in bending.
# A 6 mm steel plate has worn to 3 mm, and a 3 mm doubler is bonded on with Sprut-Plus.
# doubler_repair.yaml sizes a repair and makes every check.
kind: doubler
title: Bonded doubler, the paper's example
materials:
  steel: {young: 205.8 GPa, poisson: 0.3}
  sprut_plus: {shear: 290, poisson: 0.4}
base: {material: steel, thickness: 3}
doubler: {material: steel, thickness: 3, length: 600}   # assumed: the paper's is endless
adhesive: {material: sprut_plus, thickness: 2, in_lever_arm: false}
load:                        # each would yield the sound 6 mm plate at 300 MPa
  tension: 1800              # N/mm
  moment: 1800               # N*mm/mm
  together: false
cure: {table: doubler_cure.csv}   # synthetic: the paper's curves are only a figure
assumptions: [doubler.length, cure.table]

# A riveted and bonded doubler, sized for a worn deck plate. Every value is assumed.
kind: doubler
title: Repair of a worn deck plate
materials:
  steel: {young: 206 GPa, poisson: 0.3}
  adhesive: {young: 813, poisson: 0.4}
base: {material: steel, thickness: 3.5, allowable_stress: 190}
wear: {length: 400, least_thickness: 7.5, sound_thickness: 9}
doubler: {material: steel, allowable_stress: 190}   # its thickness and length are sized
adhesive: {material: adhesive, thickness: 1, allowable_shear: 14, allowable_peel: 15}
rivets: {rows: [15, 45], pitch: 60, stiffness: 150 kN/mm, allowable_force: 6 kN}
load: {tension: 500, moment: 250}   # N/mm and N*mm/mm, acting together
cure: {table: doubler_cure.csv, safety_factor: 1.5, age: 7 days}
assumptions: [materials, base, wear, doubler, adhesive, rivets, load, cure]

# Kurennov's example: aluminium on +-45 degree boron-epoxy, pulled by 10 N/mm and held flat.
# The paper gives no adhesive, stacking order or allowable: those are assumed.
# bonded_plates_patch.yaml adds deflection, a taper, heat, screws and a disbond.
kind: bonded_plates
title: Aluminium bonded to boron-epoxy
size: [100, 100]
materials:
  aluminium: {young: 70 GPa, poisson: 0.3}
  boron_epoxy:
    orthotropic: {young: [250 GPa, 4.5 GPa], shear: 9.8 GPa, poisson: 0.28}
  epoxy: {shear: 1000}
layers:
  lower: {material: aluminium, thickness: 2}
  upper:
    plies:
      - {material: boron_epoxy, thickness: 0.5, angle: 45}
      - {material: boron_epoxy, thickness: 1.0, angle: -45}
      - {material: boron_epoxy, thickness: 0.5, angle: 45}
adhesive: {material: epoxy, thickness: 0.2, allowable_shear: 15}
deflection: false
edge_loads:
  - {layer: lower, edge: left, normal: 10}    # N/mm
  - {layer: upper, edge: right, normal: 10}
assumptions: [materials.epoxy, adhesive, layers.upper.plies]

# NAFEMS NL1. Von Mises stress is 5 MPa after each stage but the seventh, where it is 3.917.
kind: model
title: NAFEMS NL1, plasticity along a strain path
mesh: {file: ../../meshes/verification/square.geo, order: 1, unit: mm}
materials:
  metal: {young: 250 GPa, poisson: 0.25, yield_stress: 5}
regions:
  square: {type: plane_strain, material: metal}
supports:
  left: {ux: 0}
  bottom: {uy: 0}
  right: {ux: 2.5e-4}   # a strain of 2.5e-5
  top: {uy: 2.5e-4}
analysis:
  steps: 100
  path:
    - {supports: {right: 1, top: 0}}
    - {supports: {right: 2, top: 0}}
    - {supports: {right: 2, top: 1}}
    - {supports: {right: 2, top: 2}}
    - {supports: {right: 1, top: 2}}
    - {supports: {right: 0, top: 2}}
    - {supports: {right: 0, top: 1}}
    - {supports: {right: 0, top: 0}}
probes:
  middle: [5, 5]

# A simply supported thin plate, 10 m square: 2.377, 5.942 (twice) and 9.507 Hz.
kind: model
title: Frequencies of a thin square plate
mesh: {file: ../../meshes/verification/square.geo, order: 1, unit: m, refine: 16}
materials:
  steel: {young: 200 GPa, poisson: 0.3, density: 8000}
regions:
  square: {type: shell, material: steel, thickness: 50}
supports:
  bottom: {ux: 0, uy: 0, uz: 0, ry: 0}
  top: {ux: 0, uy: 0, uz: 0, ry: 0}
  left: {ux: 0, uy: 0, uz: 0, rx: 0}
  right: {ux: 0, uy: 0, uz: 0, rx: 0}
analysis: {type: modal, modes: 4}

"""Junctions described in a few words."""

import numpy as np

from pipeline.analyses.cross_sections import beam_section
from pipeline.analyses.junction.arms import Arm
from pipeline.fem.elements.axes import axes_from
from pipeline.inputs.sections import CircularTube, Tube

YOUNG, POISSON, YIELD = 210e3, 0.3, 355.0
X, Y, Z = np.eye(3)


def tube(height, width, thickness):
    return Tube(shape="tube", height=height, width=width, thickness=thickness)


def pipe(diameter, thickness):
    return CircularTube(shape="pipe", diameter=diameter, thickness=thickness)


def arm(shape, along, up=None, offset=(0, 0, 0), precedence=0):
    along = np.array(along, dtype=float)
    if up is None:
        up = Z if along[:2].any() else X
    axes = axes_from(along, np.cross(up, along))
    return Arm(axes, np.array(offset, dtype=float), shape, YOUNG, POISSON, YIELD, precedence)


def passing(shape, along, **more):
    return [arm(shape, along, **more), arm(shape, -np.array(along), **more)]


def tee(chord, branch):
    """The chord runs along x, and the branch stands on its width with its own height along x."""
    return [*passing(chord, X), arm(branch, Z)]


def stress_factors(junction):
    """(2, 3) of a tee: the chord's and the branch's largest, for the branch's N, My and Mz."""
    section = beam_section(junction.arms[-1].shape, POISSON)
    forces = np.zeros((3, 18))
    for row, component in enumerate((0, 4, 5)):
        forces[row, 12 + component] = 1 / np.abs(section.normal[:, component]).max()
    stresses = np.abs(junction.hot_spot_stresses(forces)[0])
    on_branch = junction.walled == 2
    return np.array([stresses[:, own].max(axis=1) for own in (~on_branch, on_branch)])

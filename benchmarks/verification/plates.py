"""A body's panel under pressure, and its buckling, against the theory of plates and beams."""

from collections.abc import Iterator

import numpy as np

from benchmarks.verification import Comparison
from benchmarks.verification.bays import BEAM, BEAM_SANDWICH, CLAMPED, HINGED, bay, sheet, solve

SHEET_RIGIDITY = 12e3 / (12 * (1 - 0.3**2))  # for 1 mm
# Of BEAM_SANDWICH, in bending and in shear.
BENDING, SHEARING = 12e3 * (26**3 - 20**3) / 12 + 56 * 20**3 / 12, 28 * 23**2 / 20


def square_plate_under_pressure() -> Iterator[Comparison]:
    """The coefficients are Timoshenko and Woinowsky-Krieger's."""
    side, thickness, suction = 1000, 5, 1e-4
    for edges, joint, sag, moment, reaction in (
        ("hinged", HINGED, 0.00406, 0.0479, 0.420),
        ("clamped", CLAMPED, 0.00126, 0.0513, 0.441),
    ):
        body = solve(bay({"pressure": -suction}, (side, side), panel=sheet(thickness), joint=joint))
        case, panel = f"body: {edges} sheet under suction", body.panel_demands[0]
        exact = sag * suction * side**4 / (SHEET_RIGIDITY * thickness**3)
        yield Comparison(case, "deflection, mm", exact, panel.deflection[0], 0.05)
        exact = 6 * moment * suction * side**2 / thickness**2
        yield Comparison(case, "stress, MPa", exact, panel.face_stress.max(), 0.05)
        line = body.joints[0].loads.lines[0].forces
        pull = float(np.interp(side / 2, line.patch_positions, line.patches[0, :, 2]))
        yield Comparison(case, "pull at mid-edge, N/mm", reaction * suction * side, pull, 0.05)


def sandwich_strip_under_suction() -> Iterator[Comparison]:
    """Held by its screws alone, it is a hinged beam."""
    span, suction = 1000, 2e-3
    config = bay({"pressure": -suction}, (span, 200), panel=BEAM | BEAM_SANDWICH)
    body = solve(config, "joint.bond_lost=true", "joint.width=20")
    case, panel = "body: sandwich strip under suction", body.panel_demands[0]
    moment, shear = suction * span**2 / 8, suction * span / 2
    sag = 5 * moment * span**2 / (48 * BENDING) + moment / SHEARING
    yield Comparison(case, "deflection, mm", sag, panel.deflection[0], 0.02)
    stress = moment * 12e3 * 13 / BENDING
    yield Comparison(case, "face stress, MPa", stress, panel.face_stress.max(), 0.02)
    yield Comparison(case, "core shear, MPa", shear / 23, panel.core_shear.max(), 0.02)
    pull = body.joints[0].largest_pull.max()
    yield Comparison(case, "pull on a screw, N", 50 * shear, pull, 0.02)


def thick_sheet_on_its_bond() -> Iterator[Comparison]:
    """A beam on two rotational springs, which are Gent and Lindley's confined strips."""
    span, suction, rigidity, young = 1000, 2e-3, 12e3 * 20**3 / 12, 2 * 1.49
    body = solve(bay({"pressure": -suction}, (span, 200), panel=BEAM | sheet(20, "plain")))
    modulus = 1 / (1 / (4 / 3 * young * (1 + 40**2 / (20 * 3**2))) + 3 * 0.02 / young)
    end = suction * span**2 / 12 / (1 + 2 * rigidity / (modulus * 40**3 / 12 / 3 * span))
    sag = (5 * suction * span**2 / 384 - end / 8) * span**2 / rigidity
    case, moment = "body: thick sheet on its bond", np.abs(body.joints[0].loads.patches[..., 3])
    yield Comparison(case, "deflection, mm", sag, body.panel_demands[0].deflection[0], 0.02)
    yield Comparison(case, "the bond's moment, N·mm/mm", end, moment.max(), 0.02)


def sheet_in_shear() -> Iterator[Comparison]:
    """The coefficients are Stein and Neff's, and Budiansky and Connor's."""
    for edges, joint, exact in (("hinged", HINGED, 9.33), ("clamped", CLAMPED, 14.7)):
        body = solve(bay({"pressure": 1e-6}, (750, 750), panel=sheet(2), joint=joint))
        assert body.jointed is not None
        flows = np.tile([0.0, 0.0, 1.0], (len(body.model.skins[0].cells), 1))
        critical = 1 / body.jointed.held(0).eigenvalue(flows)[0]
        found = critical * 750**2 / (np.pi**2 * SHEET_RIGIDITY * 2**3)
        yield Comparison(
            f"body: {edges} sheet in shear", "buckling coefficient", exact, found, 0.05
        )


def heated_panel_buckles() -> Iterator[Comparison]:
    """In a rigid frame, a warm sheet is pressed both ways, and a strip is Engesser's column."""
    body = solve(bay({"temperature": 1}, (750, 750), panel=sheet(2), joint=CLAMPED))
    squeeze = 12e3 * 2 * 13e-6 / (1 - 0.3)
    exact = 5.30 * np.pi**2 * SHEET_RIGIDITY * 2**3 / 750**2 / squeeze
    found = body.panel_buckling[0, "only"].factor
    yield Comparison("body: clamped sheet, heated", "buckles at, K", exact, found, 0.05)

    body = solve(bay({"temperature": 1}, (1000, 200), panel=BEAM | BEAM_SANDWICH, joint=HINGED))
    buckled, euler = body.panel_buckling[0, "only"], np.pi**2 * BENDING / 1000**2
    found = buckled.factor * -body.panel_states[0].membrane_forces[0, :, 0].mean()
    exact = euler / (1 + euler / SHEARING)
    yield Comparison("body: sandwich strip, heated", "buckles at, N/mm", exact, found, 0.05)


CASES = (
    square_plate_under_pressure,
    sandwich_strip_under_suction,
    thick_sheet_on_its_bond,
    sheet_in_shear,
    heated_panel_buckles,
)

"""Panels and bodies, beside the thesis. It takes about two minutes of one core."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.body.layout.geometry.paths import TOLERANCE, nearest_on
from pipeline.analyses.body.layout.panels.panel import Panel, with_joints
from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.analyses.job import open_job
from pipeline.analyses.panel.detailed.equivalence import detailed_equivalence
from pipeline.studies.scatter import scatter

from .page import CONFIGS, Row, Topic, comparison, paragraphs

TITLE = "Panels and bodies"
SAMPLES = 40
JUNCTIONS = ("rigid", "flexible")
INTRODUCTION = """\
The frame-and-panel figures are from A. A. Shakirov, *Increasing the durability of frame-and-panel
vehicle bodies with macro-geometric deviations by bonded-mechanical joints of controlled stiffness*
(thesis abstract, in Russian, 2016). His body, loads and bond are not published. So every row that
needs a body uses the invented `configs/tram_door.yaml`, and compares direction and size only."""


def membrane(*settings: str) -> dict[str, float]:
    return open_job(CONFIGS / "panel.yaml", settings).solve().values


def detailed_modulus(*settings: str) -> float:
    config = open_job(CONFIGS / "panel.yaml", ["model=detailed", *settings]).config
    built = config.construction()
    found = detailed_equivalence(built, config.tube(), built.element_size(config.mesh.size))
    return found.modulus(built.poisson, config.skin_thickness) / 1000


def equivalent_modulus() -> Topic:
    ours = detailed_modulus()
    one, two = (membrane(f"faces.thickness={t}")["equivalent_modulus"] / 1000 for t in (1.5, 3))
    soft, stiff = (detailed_modulus(f"materials.polyurethane.shear={g}") for g in (0.5, 2))
    wide = detailed_modulus("frame.section={shape: tube, height: 60, width: 100, thickness: 4}")
    rows = [
        Row(f"E_eq at p = 25, h = 1: {model}", (12,), value, "{:.1f} GPa")
        for model, value in (("detailed panel", ours), ("membrane, both faces", two))
    ]
    notes = f"""
        The panel is `configs/panel.yaml`, 1500 × 500 mm. The detailed value is
        {1 - ours / 12:.0%} below the paper's "about 12 GPa". It lies between the membrane's
        {one:.3g} GPa with one face and {two:.3g} GPa with both, because only the outer face is
        joined to the frame, and the core passes load to the inner one over some 70 mm from each
        edge.

        The difference is no larger than the effect of what the paper leaves open. Our bond's
        G = 1 MPa is assumed: 0.5 MPa gives {soft:.3g} GPa and 2 MPa gives {stiff:.3g} GPa. With the
        paper's other tube, 100 × 60 × 4, the core starts further in and E_eq is {wide:.3g} GPa."""
    return Topic("The equivalent skin", rows, notes)


def stiffness_gain() -> Topic:
    pairs = [
        [membrane(f"joint.gap={h}", f"joint.pitch={p}") for p in (25, 100)] for h in range(1, 7)
    ]
    gains = {
        name: [close[name] / wide[name] for close, wide in pairs]
        for name in ("line_stiffness", "equivalent_modulus")
    }
    best = max(gains["line_stiffness"])
    rows = [Row("gain in C_l from p = 100 to 25, at the best gap", (4,), best, "{:.3g} times", 1)]
    notes = f"""
        The paper's "up to 4 times" is the ratio of the pitches, which its own law reaches only
        where the bond carries nothing. With our assumed bond, 40 mm wide with G = 1 MPa, C_l gains
        {min(gains["line_stiffness"]):.2f} to {max(gains["line_stiffness"]):.2f} times over gaps of
        1 to 6 mm, and the membrane's E_eq {min(gains["equivalent_modulus"]):.2f} to
        {max(gains["equivalent_modulus"]):.2f} times."""
    return Topic("What the pitch can do", rows, notes)


class DoorZone:
    """The tram's panels and members that touch its door, under any gaps and pitches."""

    def __init__(self, junctions: str = "rigid", without: str = "") -> None:
        settings = ["model=equivalent", f"frame.junctions={junctions}"]
        config = open_job(CONFIGS / "tram_door.yaml", settings).config
        members = {name: entry for name, entry in config.members.items() if name != without}
        panels = {
            name: entry.model_copy(update={"clear_of": [n for n in entry.clear_of if n != without]})
            for name, entry in config.panels.items()
        }
        layout = lay_out(config.model_copy(update={"members": members, "panels": panels}))
        (door,) = [each.shape.corners for each in layout.openings if each.name == "door"]
        self.body = Reanalysis(layout)

        def touches(points: np.ndarray) -> np.ndarray:
            distances = nearest_on(points[..., None, :], door, np.roll(door, 1, axis=0))[1]
            return distances.min(axis=(-1, -2)) <= TOLERANCE

        model = self.body.model
        self.panels = {panel.name for panel in layout.panels if touches(panel.shape.corners)}
        ends = model.points[model.frame.line_cells]
        self.elements = touches(ends) & np.isclose(ends[..., 1], door[0, 1]).all(axis=1)

    def solve(self, at_door: tuple[float, float | None], elsewhere: tuple[float, float | None]):
        """For a gap and a pitch: the zone's rows by case, and its largest weld stress range."""

        def changed(panel: Panel) -> Panel:
            gap, pitch = at_door if panel.name in self.panels else elsewhere
            new = {"gap_positions": (0.0,), "gaps": (gap,), "pitch": pitch}
            return with_joints(panel, [replace(joint, **new) for joint in panel.joints])

        found = self.body.solve([changed(each) for each in self.body.layout.panels])
        rows = [edge.row for edge in found.edges if edge.row["panel"] in self.panels]
        (service,) = [frame for frame in found.frames if frame.case.is_fatigue]
        return rows, float(service.shown[0][self.elements].max())


door_zone = cache(DoorZone)


def largest(rows: Iterable[dict], column: str, case: str) -> float:
    return max(row[column] for row in rows if row["load_case"] == case)


def door_changes(zone: DoorZone) -> tuple[float, float, float]:
    """What a step in h does to the faces and to the frame, and then screws to the frame."""
    even, even_frame = zone.solve((1, None), (1, None))
    step, step_frame = zone.solve((6, None), (1, None))
    _, screwed_frame = zone.solve((6, 25), (1, 100))
    face = largest(step, "shear_flow", "service") / largest(even, "shear_flow", "service")
    return face - 1, step_frame / even_frame - 1, screwed_frame / step_frame - 1


def uneven_gaps() -> Topic:
    published = {
        "a 5 mm step in h: face stress": -0.65,
        "a 5 mm step in h: frame stress": 0.2,
        "screws at p = 25 to 100: frame stress": -0.4,
    }
    changes = {kind: door_changes(door_zone(kind)) for kind in JUNCTIONS}
    rows = [
        Row(f"{name}, {kind} junctions", (figure,), changes[kind][index], "{:+.0%}")
        for index, (name, figure) in enumerate(published.items())
        for kind in JUNCTIONS
    ]
    rigid, flexible = (
        ", ".join(f"{c:+.0%}" for c in door_changes(DoorZone(kind, "wall_brace"))).replace("-", "−")
        for kind in JUNCTIONS
    )
    notes = f"""
        The tram is first only bonded, with a gap of 1 mm everywhere. Then the
        {len(door_zone("rigid").panels)} panels that touch the door get 6 mm. Then those get screws
        at 25 mm, and all others at 100 mm. The load is the service case, and the model is the
        paper's, with equivalent skins. Face stress is taken as the largest shear flow in those
        panels, and frame stress as the largest weld stress range of the wall round the door: the
        beam's with rigid junctions, and the hot spot's with [flexible](../method/junctions.md)
        ones.

        The size of each change depends on how much shear the frame carries by itself, and the
        paper's frame is not known. Without our walls' diagonal braces the three figures are {rigid}
        with rigid junctions, and {flexible} with flexible ones."""
    return Topic("Uneven gaps at the door", rows, notes)


def screw_forces() -> Topic:
    rows, totals = [], []
    for kind in JUNCTIONS:
        both = [row for gap in (1, 6) for row in door_zone(kind).solve((gap, 50), (gap, 50))[0]]
        totals.append(largest(both, "F_total", "service"))
        for mode, case, figures in (("I", "emergency", (800, 1000)), ("II", "service", (48,))):
            name = f"F at p = 50 by the door, mode {mode}, {kind} junctions"
            rows.append(Row(name, figures, largest(both, "F", case), "{:.0f} N"))
    notes = f"""
        All joints have p = 50, and h = 1 or 6, whichever gives more. F is proportional to the
        loads, and ours are assumed, since the tram norms behind the paper's modes are not at hand.
        Mode II counts the alternating force. With the steady weight too, as the paper's wording has
        it, F is {totals[0]:.0f} N with rigid junctions and {totals[1]:.0f} N with flexible ones.

        The paper passes 48 N against an endurance load rounded to 50 N. Its own law allows 47.68 N
        at 1e7 cycles, so we would fail that joint."""
    return Topic("The force on a screw", sorted(rows, key=lambda row: -row.published[0]), notes)


def life_gain() -> Topic:
    def gain(name: str, kind: str) -> dict[str, float]:
        settings = [f"scatter.samples={SAMPLES}", "model=equivalent", f"frame.junctions={kind}"]
        return scatter(open_job(CONFIGS / name, settings)).values["life_gain"]

    rigid, flexible = bonded = [gain("tram_door_bonded.yaml", kind) for kind in JUNCTIONS]
    screwed = gain("tram_door.yaml", "rigid")
    name = "frame life, evened against random gaps"
    rows = [
        Row(f"{name}, {kind} junctions", (7.5,), own["median"], "{:.2g} times", 1)
        for kind, own in zip(JUNCTIONS, bonded, strict=True)
    ]
    notes = f"""
        `scatter` draws {SAMPLES} frames of `configs/tram_door_bonded.yaml` with gaps of 1 to 6 mm.
        Each is solved only bonded, and with screws that even out C_l. The rows are the median gain
        in the life of the worst weld. Nine in ten lie from {rigid["p05"]:.2g} to {rigid["p95"]:.2g}
        with rigid junctions, and from {flexible["p05"]:.2g} to {flexible["p95"]:.2g} with flexible
        ones, where the worst weld is in the floor and far from any panel. Life goes with the third
        to fifth power of stress, so it depends on the frame even more than stress does.

        That gain holds the screws' added stiffness as well as its evenness. Against the same rigid
        frames with the screws of `configs/tram_door.yaml`, evening out gives
        {screwed["median"]:.2g} times the life."""
    return Topic("The frame's life", rows, notes)


def text() -> str:
    topics = equivalent_modulus, stiffness_gain, uneven_gaps, life_gain, screw_forces
    return f"{paragraphs(INTRODUCTION)}\n\n{comparison([topic() for topic in topics])}"

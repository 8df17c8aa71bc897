"""The PyVista window. Runs as a child process, since VTK can crash without OpenGL."""

import pickle
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyvista
from matplotlib import font_manager
from vtkmodules.vtkCommonCore import VTK_FONT_FILE
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCellPicker, vtkPolyDataMapper2D

from pipeline.output.figures.actors import add_scene
from pipeline.output.figures.quantities import quantities_of
from pipeline.output.figures.scene import PLACE_COLOUR, visible_scale
from pipeline.output.viewer.viewing import Choice, describe_cell
from pipeline.results import FieldSet

_HELP = (
    "Left, Right: case or step      Up, Down: field      slider: deformation      "
    "c: clip      m: mesh      right click: pick      q: quit"
)


class Window:
    def __init__(self, sets: Mapping[str, FieldSet], choice: Choice) -> None:
        self.sets, self.choice, self.edges = sets, choice, False
        self.actors: list[Any] = []
        self.picked = ""
        self.plotter = plotter = pyvista.Plotter(title="bondline", window_size=[1280, 800])
        plotter.set_background("white")
        plotter.enable_parallel_projection()
        plotter.add_axes(color="black", viewport=(0, 0.03, 0.14, 0.22))
        self._write("help", _HELP, (0.01, 0.01), 8)
        self.ring = self._add_ring()
        self.show(choice)
        axes = self.scene.axes
        plotter.view_vector(axes[2], viewup=axes[1])
        self.slider = self._add_slider()
        for key, action in {
            "Right": lambda: self.step_case(1),
            "Left": lambda: self.step_case(-1),
            "Down": lambda: self.step_field(1),
            "Up": lambda: self.step_field(-1),
            "c": self.toggle_clip,
            "m": self.toggle_edges,
        }.items():
            plotter.clear_events_for_key(key)
            plotter.add_key_event(key, action)
        plotter.iren.add_observer("RightButtonPressEvent", lambda *_: self.pick())

    @property
    def fields(self) -> FieldSet:
        return self.sets[self.choice.case]

    def show(self, choice: Choice) -> None:
        self.choice, plotter = choice, self.plotter
        plotter.remove_actor(self.actors, render=False)
        if plotter.scalar_bars:
            plotter.remove_scalar_bar(render=False)
        self.scene, self.quantity = choice.scene(self.fields)
        scene = self.scene
        self.actors = add_scene(plotter, scene, edges=self.edges) if scene.shapes else []
        if self.actors:
            place = {"position_x": 0.9, "position_y": 0.25, "height": 0.55, "width": 0.06}
            mapper = self.actors[0].mapper
            plotter.add_scalar_bar(
                "", mapper=mapper, vertical=True, fmt="%.3g", color="black", **place
            )
        least, most = self.quantity.extremes
        case = f"{choice.case} ({list(self.sets).index(choice.case) + 1} of {len(self.sets)})"
        self._write(
            "title", f"{case}\n{self.quantity.label}: {least:.4g} to {most:.4g}", (0.01, 0.92)
        )
        self._mark_governing()
        self._say_picked("")

    def _mark_governing(self) -> None:
        """A ring in the plane of the screen, so that no part hides it."""
        marks = self.choice.marks(self.fields)
        self.ring.SetVisibility(bool(marks))
        self._write(
            "governing", f"◯ {marks[0].label}" if marks else "", (0.01, 0.88), 11, PLACE_COLOUR
        )
        if marks:
            self.ring.GetPositionCoordinate().SetValue(*marks[0].points[0])

    def _add_ring(self) -> vtkActor2D:
        mapper, ring = vtkPolyDataMapper2D(), vtkActor2D()
        mapper.SetInputData(pyvista.Disc(inner=13, outer=18, c_res=48))
        ring.SetMapper(mapper)
        ring.GetProperty().SetColor(*pyvista.Color(PLACE_COLOUR).float_rgb)
        ring.GetPositionCoordinate().SetCoordinateSystemToWorld()
        self.plotter.renderer.AddViewProp(ring)
        return ring

    def step_case(self, step: int) -> None:
        case = _following(list(self.sets), self.choice.case, step)
        names = list(quantities_of(self.sets[case]))
        field = self.choice.field if self.choice.field in names else names[0]
        # Cases differ in size by orders of magnitude, so the look is kept and not the factor.
        usual, before = visible_scale(self.sets[case]), visible_scale(self.fields)
        scale = self.choice.scale * usual / before if before else 0.0
        self.slider.SetMaximumValue(max(3 * usual, scale, 1.0))
        self.slider.SetValue(scale)
        self.show(replace(self.choice, case=case, field=field, scale=scale))

    def step_field(self, step: int) -> None:
        field = _following(list(quantities_of(self.fields)), self.choice.field, step)
        self.show(replace(self.choice, field=field))

    def toggle_edges(self) -> None:
        self.edges = not self.edges
        self.show(self.choice)

    def toggle_clip(self) -> None:
        if self.choice.clip is not None:
            self.plotter.clear_plane_widgets()
            self.show(replace(self.choice, clip=None))
            return

        def clip(normal: Any, origin: Any) -> None:
            self.show(replace(self.choice, clip=(np.array(origin), np.array(normal))))

        points = self.fields.points
        margin = 0.02 * np.ptp(points, axis=0).max()
        bounds = np.column_stack([points.min(axis=0) - margin, points.max(axis=0) + margin])
        self.plotter.add_plane_widget(
            clip, normal="x", bounds=bounds.ravel(), factor=1, color="black"
        )

    def pick(self) -> None:
        picker = vtkCellPicker()
        picker.SetTolerance(0.002)
        picker.PickFromListOn()
        for actor in self.actors:
            picker.AddPickList(actor)
        text = ""
        x, y = self.plotter.iren.get_event_position()
        if picker.Pick(x, y, 0, self.plotter.renderer):
            cell = int(pyvista.wrap(picker.GetDataSet()).cell_data["cell"][picker.GetCellId()])
            text = describe_cell(
                self.fields, cell, self.quantity, np.array(picker.GetPickPosition())
            )
        self._say_picked(text)

    def _say_picked(self, text: str) -> None:
        self.picked = text
        self._write("picked", text, (0.15, 0.06))
        self.plotter.render()

    def _add_slider(self) -> Any:
        scale = self.choice.scale
        widget = self.plotter.add_slider_widget(
            lambda value: self.show(replace(self.choice, scale=value)),
            (min(scale, 0.0), max(3 * visible_scale(self.fields), scale, 1.0)),
            value=scale,
            title="displacements x",
            pointa=(0.7, 0.93),
            pointb=(0.95, 0.93),
            color="black",
            style="modern",
            title_height=0.02,
            fmt="%.3g",
        )
        return widget.GetRepresentation()

    def _write(
        self,
        name: str,
        text: str,
        place: tuple[float, float],
        size: int = 11,
        colour: str = "black",
    ) -> None:
        # VTK reads dollar signs as mathematics and bars as columns; its own font lacks Cyrillic.
        literal = text.replace("$", "\\$").replace("|", "¦")
        actor = self.plotter.add_text(
            literal,
            position=place,
            font_size=size,
            color=colour,
            name=name,
            viewport=True,
            render=False,
        )
        actor.prop.SetFontFamily(VTK_FONT_FILE)
        actor.prop.SetFontFile(str(font_manager.findfont("DejaVu Sans")))


def _following(names: list[str], name: str, step: int) -> str:
    return names[(names.index(name) + step) % len(names)]


if __name__ == "__main__":
    window = Window(*pickle.load(sys.stdin.buffer))
    # Where the screen cannot be reached VTK draws off it, and would wait there for ever.
    if window.plotter.render_window.GetClassName().startswith(("vtkEGL", "vtkOSOpenGL")):
        sys.exit(1)
    window.plotter.show()

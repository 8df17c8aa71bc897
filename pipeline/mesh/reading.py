"""From a user's geometry or mesh file to a mesh in millimetres."""

import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.mesh.decks.numbered import Numbers
from pipeline.mesh.exchange import data_files, read_exchange
from pipeline.mesh.fittings import Bush, Mass, Spring, Units
from pipeline.mesh.gmsh.cad import model_span, open_geometry
from pipeline.mesh.gmsh.geo_script import Staging
from pipeline.mesh.gmsh.geometry import Meshing, mesh_geometry
from pipeline.mesh.gmsh.msh import msh_content, read_msh
from pipeline.mesh.gmsh.session import session_for
from pipeline.mesh.mending import uncollapsed
from pipeline.mesh.mesh import Mesh, distinct_numbers, file_error
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.sources import Sources
from pipeline.mesh.subdivision import subdivided
from pipeline.mesh.suffixes import DECKS, EXCHANGE, GEOMETRY, format_of

_SMALL_FOR_MILLIMETRES = 15.0


@dataclass(frozen=True)
class DeckOptions:
    """`force` and `mass` are the deck's units in N and tonnes, if they were stated."""

    force: float | None = None
    mass: float | None = None
    skip: Collection[str] = ()
    groups: Mapping[str, Numbers] = field(default_factory=dict)


def read_mesh(
    sources: Sources,
    file: Path,
    meshing: Meshing,
    unit: float | None = None,
    options: DeckOptions | None = None,
) -> Mesh:
    """`unit` is the file's unit in mm, or None if it was not stated. `meshing.size` is in mm."""
    kind = format_of(file)
    meshing = replace(meshing, size=meshing.size and meshing.size / (unit or 1.0))
    if kind in DECKS:
        mesh = _read_deck(sources, file, unit or 1.0, options or DeckOptions())
    elif kind in EXCHANGE:
        mesh = read_exchange(sources, file, kind)
    else:
        with _in_gmsh(sources, file) as (gmsh, copy, notes):
            if kind in GEOMETRY:
                mesh = mesh_geometry(gmsh, file, copy, meshing)
            else:
                mesh = read_msh(gmsh, file, copy)
        mesh = replace(mesh, notes=(*notes, *mesh.notes))
    if not any(SHAPES[name].dimension for name in mesh.cells):
        raise file_error(file, "holds no elements", "Mesh the part before saving it.")
    if not np.isfinite(mesh.points).all():
        raise file_error(file, "has a coordinate that is not a number", "Save the mesh again.")
    if kind not in GEOMETRY:
        mesh = uncollapsed(mesh)
        meshing.check_subdivision(file, mesh)
        mesh = subdivided(mesh, meshing.parts)
    mesh = _without_unused_points(mesh)
    span = np.ptp(mesh.points[mesh.nodes_in(mesh.everything)], axis=0).max()
    mesh = replace(mesh, notes=(*mesh.notes, *_unit_notes(file, span, unit)))
    return replace(mesh, points=mesh.points * (unit or 1.0))


def _read_deck(sources: Sources, file: Path, length: float, options: DeckOptions) -> Mesh:
    """With its fittings in mm, N and tonnes."""
    deck: Any
    if format_of(file) == "abaqus":
        from pipeline.mesh.decks.abaqus.reading import read_abaqus, stated_keywords

        deck = read_abaqus(sources, file, options.skip)
        stated = stated_keywords(deck)
    else:
        from pipeline.mesh.decks.nastran.reading import read_nastran, stated_cards

        deck = read_nastran(sources, file, options.skip)
        stated = stated_cards(deck)
    deck.refusals.raise_any()
    for name, numbers in options.groups.items():
        deck.built.add_group(name, numbers)
    notes = [*deck.notes, *deck.refusals.notes]
    if stated:
        notes.append(f"The config takes the place of the {', '.join(stated)} of {file.name}.")
    force = options.force or 1.0
    units = Units(length, force, options.mass or force / length)
    if not options.force and any(isinstance(p, Bush | Spring | Mass) for p in deck.built.fittings):
        notes.append(
            f"The springs and masses of {file.name} are taken to be in N, with masses in units of "
            f"{1000 * units.mass:g} kg. mesh.force_unit and mesh.mass_unit end this warning."
        )
    mesh: Mesh = deck.built.mesh(file, dict.fromkeys(notes))
    details = mesh.fittings.details
    if moved := np.count_nonzero(details["offsets"].any(axis=(1, 2)) | (details["lift"] != 0)):
        note = (
            f"{moved} elements lie off their nodes, by the offsets in {file.name}. Forces and "
            "supports on nodes act there, not on the elements' middles."
        )
        mesh = replace(mesh, notes=(*mesh.notes, note))
    return replace(mesh, fittings=mesh.fittings.converted(units))


def open_files(sources: Sources, file: Path) -> None:
    """Lets the file's reader open all that it includes, without making a mesh of it."""
    kind = format_of(file)
    if kind == "abaqus":
        from pipeline.mesh.decks.abaqus.cards import read_cards

        read_cards(sources, file)
    elif kind == "nastran":
        from pipeline.mesh.decks.nastran.cards import read_lines

        read_lines(sources, file, {})
    elif kind == "xdmf":
        data_files(sources, file, kind)
    elif kind == "geo":
        with tempfile.TemporaryDirectory() as folder:
            Staging(Path(folder), sources).script(file)


@dataclass(frozen=True)
class Outline:
    """What is known of geometry before it is meshed: each group's dimensions, and warnings."""

    groups: dict[str, list[int]]
    notes: tuple[str, ...]


def read_outline(sources: Sources, file: Path, dimension: int, unit: float | None) -> Outline:
    """Of a script or a STEP file, for a model whose regions have up to that `dimension`."""
    with _in_gmsh(sources, file) as (gmsh, copy, notes):
        geometry = open_geometry(gmsh, file, copy, dimension)
        span = geometry.scale * model_span(gmsh)
    groups = {
        name: sorted({entity[0] for entity in members}) for name, members in geometry.groups.items()
    }
    return Outline(groups, (*notes, *_unit_notes(file, span, unit)))


def _unit_notes(file: Path, span: float, unit: float | None) -> Iterator[str]:
    if unit is None and format_of(file) != "step" and span <= _SMALL_FOR_MILLIMETRES:
        yield (
            f"The mesh is only {span:.3g} mm across. If {file.name} is in metres, set "
            "mesh.unit: m; mesh.unit: mm ends this warning."
        )


def _without_unused_points(mesh: Mesh) -> Mesh:
    sets = [group.nodes for group in mesh.groups.values() if group.nodes is not None]
    sets += [part.nodes for part in mesh.fittings.parts]
    kept = distinct_numbers(np.concatenate([mesh.nodes_in(mesh.everything), *sets]))
    number = np.full(len(mesh.points), -1)
    number[kept] = np.arange(len(kept))
    cells = {name: replace(block, nodes=number[block.nodes]) for name, block in mesh.cells.items()}
    groups = {
        name: group if group.nodes is None else replace(group, nodes=number[group.nodes])
        for name, group in mesh.groups.items()
    }
    fittings = mesh.fittings.renumbered(number)
    return replace(mesh, points=mesh.points[kept], cells=cells, groups=groups, fittings=fittings)


@contextmanager
def _in_gmsh(sources: Sources, file: Path) -> Iterator[tuple[Any, Path, list[str]]]:
    """A session, a checked copy of the file for it to read, and notes on what the copy lacks."""
    with tempfile.TemporaryDirectory() as folder:
        staging = Staging(Path(folder), sources)
        if format_of(file) == "geo":
            copy = staging.script(file)
        elif format_of(file) == "step":
            copy = staging.cad_file(file)
        else:
            copy = Path(folder, "input.msh")
            copy.write_bytes(msh_content(sources, file))
            staging.originals[copy.name] = file
        size = sum(path.stat().st_size for path in Path(folder).iterdir())
        with session_for(file, size) as gmsh:
            try:
                yield gmsh, copy, staging.notes
            except Exception as error:
                if type(error) is not Exception:  # gmsh raises nothing more specific.
                    raise
                message = f"gmsh cannot use it: {staging.in_users_words(str(error))}"
                raise file_error(file, message, "Open it in gmsh and repair it.") from None

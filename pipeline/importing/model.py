"""A deck as a `kind: model` config, which points at the deck for its mesh."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from pipeline.analyses.model.schema.loads import COMPONENT_KEYS
from pipeline.importing.stated import Keys, Loads, Stated, free_name, is_chosen
from pipeline.importing.weighing import measures_of
from pipeline.mesh.decks.numbered import Cell, by_type
from pipeline.mesh.mesh import merged
from pipeline.mesh.quality import normals
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.topology import facets_of, match


def model_config(stated: Stated, mesh: Keys) -> Keys:
    groups = _Groups(stated)
    supports: dict[str, Keys] = {}
    known: dict[Any, str] = {}
    cases = {}
    for name, case in stated.cases.items():
        held = case.holds.alike()
        for (nodes, values), label in held.items():
            if (nodes, values) not in known:
                known[nodes, values] = group = groups.of_nodes(nodes, label, but=supports)
                supports[group] = {
                    COMPONENT_KEYS[c]: np.degrees(v) if c > 2 else v for c, v in values
                }
                if stated.mesh.fittings.axes.keys() & nodes:
                    supports[group]["local"] = True
        cases[name] = {"loads": case.factors, "supports": [known[key] for key in held]}
    for keys in cases.values():
        if len(keys["supports"]) == len(supports):
            del keys["supports"]
    # One case needs no name: its factors go into its loads.
    factors = next(iter(stated.cases.values())).factors if len(cases) == 1 else {}
    loads = [
        {"name": name, **entry}
        for name, some in stated.loads.items()
        for entry in _load_entries(stated, groups, name, some, factors.get(name, 1.0))
    ]
    heated = {name for some in stated.loads.values() for name in some.rises}
    for material in (m for part in stated.parts if part.name in heated for m in part.materials):
        if "expansion" not in stated.materials[material].get("orthotropic", {}):
            stated.materials[material].setdefault("expansion", 0.0)
    return {
        "kind": "model",
        "title": stated.title,
        "mesh": mesh,
        "materials": stated.materials,
        "regions": {part.name: part.keys for part in stated.parts},
        "supports": supports,
        "loads": loads,
        "cases": cases if len(cases) > 1 else {},
        "analysis": stated.analysis,
        "groups": groups.added,
    }


def _load_entries(
    stated: Stated, groups: "_Groups", name: str, loads: Loads, factor: float
) -> Iterator[Keys]:
    for part, pull in loads.gravity.items():
        yield ({"group": part} if part else {}) | {"gravity": factor * pull}
    is_even = len(loads.rises) == len(stated.parts) and len(set(loads.rises.values())) == 1
    for part, rise in list(loads.rises.items())[: 1 if is_even else None]:
        yield ({} if is_even else {"group": part}) | {"temperature": factor * rise}
    single: dict[int | str, Any] = {}
    for values, nodes in alike(loads.nodal).items():
        each = factor * np.array(values)
        if len(nodes) == 1 or each[3:].any():
            single |= {
                groups.node_label(node): each[: 6 if each[3:].any() else 3] for node in nodes
            }
        else:
            yield {"group": groups.of_nodes(nodes, name), "force": len(nodes) * each[:3]}
    if single:
        yield {"nodal": single}
    for values, cells in alike(loads.lines).items():
        length = sum(measures_of(stated.mesh, by_type(cells)).values())
        yield {
            "group": groups.of_cells([(cell, -1) for cell in cells], name),
            "force": factor * length * np.array(values),
        }
    pressures = loads.pressures | {
        key: -loads.pressures[key] for key in _inward_skins(stated, loads)
    }
    for (pressure,), targets in alike(pressures).items():
        names = [target for target in targets if isinstance(target, str)]
        for dimension in (1, 2):
            faces = [
                t
                for t in targets
                if not isinstance(t, str) and SHAPES[t[0][0]].dimension - (t[1] >= 0) == dimension
            ]
            names += [groups.of_cells(faces, name)] if faces else []
        yield from ({"group": group, "pressure": factor * pressure} for group in names)


def alike(values: dict[Any, Any]) -> dict[tuple[float, ...], list[Any]]:
    """What has the same value, to ten digits and without round-off. Zeros are left out."""
    found = defaultdict(list)
    for key, value in values.items():
        amounts = [value] if isinstance(value, float) else list(map(float, value))
        if largest := max(map(abs, amounts)):
            found[tuple(float(f"{a:.10g}") * (abs(a) > 1e-13 * largest) for a in amounts)].append(
                key
            )
    return found


def _inward_skins(stated: Stated, loads: Loads) -> Iterator[tuple[Cell, int]]:
    """Loaded shells that lie on a solid and face into it. A pressure there pushes on the solid."""
    mesh = stated.mesh
    shells = by_type(key[0] for key in loads.pressures if not isinstance(key, str) and key[1] < 0)
    solids = merged(part.cells for part in stated.parts if part.keys["type"] == "solid")
    for name, faces in facets_of(mesh, solids if shells else {}).items():
        if name in shells:
            nodes, shape = mesh.cells[name].nodes[shells[name]], SHAPES[name]
            found = match(mesh, name, nodes, faces)
            sides = normals(shape, mesh.points[nodes]) * normals(
                shape, mesh.points[faces[found.rows]]
            )
            for row in shells[name][found.found & (sides.sum(axis=1) < 0)].tolist():
                yield (name, row), -1


class _Groups:
    """The deck's own group where one fits, or else a new one by the deck's numbers."""

    def __init__(self, stated: Stated) -> None:
        self.stated, self.mesh = stated, stated.mesh
        self.added: dict[str, Keys] = {}
        self.labels: dict[int, tuple[str, int]] = {}

    def _label(self, node: int) -> tuple[str, int]:
        for scope, (numbers, nodes) in () if self.labels else self.mesh.fittings.numbers.items():
            self.labels.update(
                zip(nodes.tolist(), ((scope, n) for n in numbers.tolist()), strict=True)
            )
        return self.labels[node]

    def node_label(self, node: int) -> int | str:
        return _ranges([self._label(node)])[0]

    def _add(self, name: str, keys: Keys) -> str:
        name = free_name(name, [*self.mesh.groups, *self.added, "all"])
        self.added[name] = keys
        return name

    def of_nodes(self, nodes: Iterable[int], name: str, but: Iterable[str] = ()) -> str:
        wanted, groups = np.unique(list(nodes)), self.mesh.groups
        for known in sorted(
            groups.keys() - set(but), key=lambda known: (known != name, not is_chosen(known), known)
        ):
            if not groups[known].cells and np.array_equal(
                self.mesh.nodes_of(groups[known]), wanted
            ):
                return known
        return self._add(name, {"nodes": _ranges(map(self._label, wanted.tolist()))})

    def of_cells(self, faces: list[tuple[Cell, int]], name: str) -> str:
        """Whole cells are those with the face -1."""
        counts, wanted = Counter(side for _, side in faces), by_type(cell for cell, _ in faces)
        for known, group in (
            (self.stated.named_groups | dict(self.mesh.groups)).items()
            if list(counts) == [-1]
            else ()
        ):
            is_plain = (
                group.nodes is None and not group.back and group.cells.keys() == wanted.keys()
            )
            if is_plain and all(np.array_equal(group.cells[k], rows) for k, rows in wanted.items()):
                return known
        lists = {
            side: _ranges(self.stated.element_labels[cell] for cell, own in faces if own == side)
            for side in sorted(counts)
        }
        keys = {
            "elements": lists.pop(-1, None),
            "faces": {f"S{s + 1}": n for s, n in lists.items()},
        }
        return self._add(name, {key: value for key, value in keys.items() if value})


def _ranges(labels: Iterable[tuple[str, int]]) -> list[int | str]:
    runs: list[list[Any]] = []
    for scope, number in sorted(labels):
        if runs and runs[-1][0] == scope and runs[-1][2] == number - 1:
            runs[-1][2] = number
        else:
            runs.append([scope, number, number])
    texts = [(scope, f"{first}..{last}" if last > first else first) for scope, first, last in runs]
    return [f"{scope}.{text}" if scope else text for scope, text in texts]

"""The keys of a config whose values reach no part of the body."""

from collections.abc import Iterator

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.schema.panels import JointChanges
from pipeline.errors import KeyPath


def idle_keys(layout: Layout) -> tuple[KeyPath, ...]:
    used = set(_used(layout))
    return tuple(key for key in _given(layout) if key not in used)


def _given(layout: Layout) -> Iterator[KeyPath]:
    config = layout.config
    levels: list[tuple[KeyPath, JointChanges]] = [(("joint",), config.joint)]
    for table in ("panels", "joints"):
        for name, level in getattr(config, table).items():
            levels.append(((table, name), level))
            levels += [((table, name, "edges", edge), own) for edge, own in level.edges.items()]
    for key, level in levels:
        yield from ((*key, name) for name in level.changes)
    for table in ("materials", "sections", "screws", "loads"):
        yield from ((table, name) for name in getattr(config, table))
    yield from [
        ("faces",),
        ("core",),
        ("screw",),
        ("frame", "material"),
        ("frame", "weld_category"),
    ]


def _used(layout: Layout) -> Iterator[KeyPath]:
    config, unmeasured = layout.config, set(layout.unmeasured)
    for member in layout.members:
        yield from [("materials", member.stock.material), ("sections", member.entry.section)]
        for key in ("material", "weld_category"):
            if getattr(member.entry, key) is None:
                yield "frame", key
    for panel in layout.panels:
        yield from panel.layup.keys
        yield from (("materials", each.use.name) for each in panel.layup.strata)
        for place, joint, sources in zip(panel.places, panel.joints, panel.sources, strict=True):
            is_measured = config.survey is not None and place not in unmeasured
            yield from (key for name, key in sources.items() if name != "gap" or not is_measured)
            yield "materials", joint.adhesive
            if joint.may_drill:  # `design` may give it screws.
                yield ("screws", joint.screw_name) if joint.screw_name else ("screw",)
    yield from (("screws", name) if name else ("screw",) for name in config.design.screws or ())
    others = [screw.material for screw in (config.screw, *config.screws.values())]
    yield from (("materials", n) for n in (config.equivalence.frame.material, *others) if n)
    yield from (
        ("loads", n) for case in config.cases.values() for n in (*case.loads, *case.alternating)
    )

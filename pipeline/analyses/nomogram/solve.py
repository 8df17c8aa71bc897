"""C_l, E_eq and k2 over a grid of panels, and the pitches for wanted stiffnesses."""

from itertools import product

from pipeline.analyses.failure_modes import not_checked
from pipeline.analyses.nomogram.charts import nomograms
from pipeline.analyses.nomogram.failure_modes import failure_modes
from pipeline.analyses.nomogram.pitches import JointLaw, wanted_rows
from pipeline.analyses.nomogram.printing import printed
from pipeline.analyses.nomogram.schema import NomogramConfig
from pipeline.analyses.panel.detailed.equivalence import detailed_equivalence
from pipeline.analyses.panel.equivalence import membrane_equivalence
from pipeline.analyses.panel.findings import panel_result
from pipeline.analyses.panel.schema import PanelConfig
from pipeline.analyses.panel.solve import membrane_sheet
from pipeline.progress import report_progress
from pipeline.results import Highlight, Result, Row

_COLUMNS = ("line_stiffness", "skin_thickness", "equivalent_modulus", "k2", "peak_ratio")
_WANTED_LABELS = ("wanted C_l, N/mm²", "h, mm", "p, mm", "C_l, N/mm²", "remark")


def solve(config: NomogramConfig) -> Result:
    grid = list(product(config.aspect_ratios, config.gaps, config.pitches))
    rows: list[Row] = []
    for ratio, gap, pitch in grid:
        report_progress("Panels", len(rows), len(grid))
        place = {"short_side": config.short_side, "aspect_ratio": ratio, "gap": gap, "pitch": pitch}
        rows.append(place | _panel_values(config.panel(ratio, gap, pitch)))
    report_progress("Panels", len(grid), len(grid))

    tables = {"line_stiffness": _stiffness_rows(config), "panels": rows}
    tables["pitches"] = pitches = list(wanted_rows(config))
    charts = nomograms(config, rows)
    highlights = [_stiffness_table(config)]
    if pitches:
        shown = [dict(zip(_WANTED_LABELS, row.values(), strict=True)) for row in pitches]
        highlights.append(Highlight("Pitches for the wanted stiffnesses", shown))
    warnings = [
        f"C_l = {row['wanted_line_stiffness']:g} at a gap of {row['gap']:g} mm: {row['remark']}."
        for row in pitches
        if row["remark"] and (row["pitch"] or row["line_stiffness"] is None)
    ]
    return Result(
        dict(tables),
        not_checked=not_checked(failure_modes(config), []),
        warnings=warnings,
        highlights=highlights,
        key_quantities={
            f"{word}_{name}": extreme(row[name] for row in rows)
            for name in ("equivalent_modulus", "k2")
            for word, extreme in (("least", min), ("largest", max))
        },
        tables=dict(tables),
        figures=list(charts),
        documents={
            f"{chart.name}.{suffix}": printed(chart, suffix)
            for chart in charts
            for suffix in config.print_formats
        },
    )


def _panel_values(panel: PanelConfig) -> dict[str, float]:
    if panel.model == "membrane":
        found = membrane_equivalence(membrane_sheet(panel), panel.edge_joints())
    else:
        construction = panel.construction()
        size = construction.element_size(panel.mesh.size)
        found = detailed_equivalence(construction, panel.tube(), size)
    values = panel_result(panel, found).values
    return {name: values[name] for name in _COLUMNS}


def _stiffness_rows(config: NomogramConfig) -> list[Row]:
    law = JointLaw.of(config)
    return [
        {"gap": gap, "pitch": pitch, "line_stiffness": law.stiffness(gap, pitch)}
        | {"bond_share": law.stiffness(gap, None) / law.stiffness(gap, pitch)}
        for gap, pitch in product(config.gaps, config.pitches)
    ]


def _stiffness_table(config: NomogramConfig) -> Highlight:
    law = JointLaw.of(config)
    rows = [
        {"h, mm": gap}
        | {f"p = {p:g}" if p else "no screws": law.stiffness(gap, p) for p in config.pitches}
        for gap in config.gaps
    ]
    return Highlight("C_l, N/mm²", rows)

"""The results of several load cases as one."""

from dataclasses import replace

from pipeline.figures import FieldPicture
from pipeline.results import Highlight, Result, Row


def combined(cases: dict[str, Result]) -> Result:
    """Only the case that moves most is drawn. The fields of all are stored."""
    values = {name: case.values for name, case in cases.items()}
    drawn = max(values, key=lambda name: values[name]["largest_displacement"])
    whole = Result(
        {
            "cases": values,
            "largest_displacement": values[drawn]["largest_displacement"],
            "equilibrium_error": max(case["equilibrium_error"] for case in values.values()),
            "reference_sizes": {},
        },
        solver=cases[drawn].solver,
        solved=all(case.solved for case in cases.values()),
    )
    shown: dict[str, list[Row]] = {"Load cases": []}
    for name, case in cases.items():
        largest = case.values["largest_displacement"]
        shown["Load cases"].append({"case": name, "largest displacement, mm": largest})
        whole.checks += [replace(check, load_case=name) for check in case.checks]
        whole.warnings += [f"Case '{name}': {warning}" for warning in case.warnings]
        whole.key_quantities |= {f"{name}.{k}": v for k, v in case.key_quantities.items()}
        for key, size in case.values["reference_sizes"].items():
            whole.values["reference_sizes"][f"{name}.{key}"] = size
        for title, rows in case.tables.items():
            whole.tables[title] = [
                *whole.tables.get(title, ()),
                *({"case": name, **r} for r in rows),
            ]
        for table in case.highlights:
            shown.setdefault(table.title, []).extend({"case": name, **row} for row in table.rows)
        stored = {
            key: whole.add_fields(f"{key} {name}", found) for key, found in case.fields.items()
        }
        whole.figures += [
            replace(figure, title=f"{figure.title}, {name}", field=stored[figure.field])
            if isinstance(figure, FieldPicture)
            else figure
            for figure in (case.figures if name == drawn else ())
        ]
    whole.highlights = [Highlight(title, rows) for title, rows in shown.items()]
    return whole

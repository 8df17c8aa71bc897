"""Writing and reading a result folder."""

import json
from pathlib import Path
from typing import Any

from pipeline.analyses.job import Job
from pipeline.errors import InputError, Problem
from pipeline.output.folder import finish_interrupted_write, replacing_results
from pipeline.output.formats import file_stems, write_csv, write_vtu, yaml_text
from pipeline.output.report import render_report
from pipeline.output.summary import FORMAT, resolved_config, summarise
from pipeline.results import Result


def write_result(job: Job, result: Result, folder: Path, *, figures: bool) -> dict[str, Any]:
    """Store everything about a run, and return its summary."""
    summary = summarise(job, result)
    with replacing_results(folder) as staging:
        tables = {"checks": summary["checks"], **result.tables}
        for name, stem in file_stems(name for name, rows in tables.items() if rows).items():
            write_csv(staging / f"{stem}.csv", tables[name])
        fields = {name: f"fields/{stem}.vtu" for name, stem in file_stems(result.fields).items()}
        for name, file in fields.items():
            (staging / file).parent.mkdir(exist_ok=True)
            write_vtu(staging / file, result.fields[name])
        documents = {"config.resolved.yaml": yaml_text(resolved_config(job)), **result.documents}
        for name, content in documents.items():
            (staging / name).write_bytes(content.encode() if isinstance(content, str) else content)

        pictures: list[tuple[str, Path]] = []
        if figures and result.figures:
            from pipeline.output.drawing import draw_figures

            pictures, failures = draw_figures(result, staging / "figures")
            summary["warnings"] += failures
        report = render_report(job, result, summary, pictures)
        (staging / "report.html").write_text(report, encoding="utf-8")

        written = [path.relative_to(staging) for path in staging.rglob("*") if path.is_file()]
        summary["provenance"]["fields"] = fields
        summary["provenance"]["files"] = sorted(["summary.json", *map(Path.as_posix, written)])
        (staging / "summary.json").write_text(summary_text(summary), encoding="utf-8")
    return summary


def summary_text(summary: dict[str, Any]) -> str:
    return json.dumps(summary, indent=1, allow_nan=False) + "\n"


def read_summary(folder: Path) -> dict[str, Any]:
    finish_interrupted_write(folder)
    path = folder / "summary.json"
    try:
        summary = json.loads(path.read_bytes())
        newer = summary["format"] > FORMAT
    except (OSError, ValueError, KeyError, TypeError) as error:
        message = f"is not the summary of a run ({getattr(error, 'strerror', None) or error})"
        raise InputError(Problem(message, "Name a result folder.", file=str(path))) from None
    if newer:
        message = f"has format {summary['format']}, but this release reads up to format {FORMAT}"
        raise InputError(Problem(message, "Upgrade bondline.", file=str(path)))
    return dict(summary)

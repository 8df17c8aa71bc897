"""report.html: one file that needs no network."""

import base64
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from pipeline.analyses.job import Job
from pipeline.output.formats import columns_of, display, yaml_text
from pipeline.output.summary import resolved_config
from pipeline.output.verdict import check_rows, verdict_line
from pipeline.results import Result


def render_report(
    job: Job, result: Result, summary: dict[str, Any], pictures: list[tuple[str, Path]]
) -> str:
    environment = Environment(
        loader=PackageLoader("pipeline.output"), autoescape=True, undefined=StrictUndefined
    )
    environment.filters.update(display=display, columns=columns_of)
    return environment.get_template("report.html").render(
        title=job.config.title or job.document.name,
        summary=summary,
        verdict=verdict_line(result),
        checks=check_rows(result),
        highlights=result.highlights,
        pictures=[
            (title, base64.b64encode(path.read_bytes()).decode()) for title, path in pictures
        ],
        assumptions=job.config.assumptions,
        config=yaml_text(resolved_config(job)),
    )

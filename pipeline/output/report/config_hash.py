"""What ties a report to its drawings."""

import hashlib
import json
from pathlib import Path
from typing import Any

from pipeline.analyses.job import Job
from pipeline.inputs.schema import input_files
from pipeline.output.files.summary import file_hash, resolved_config


def config_hash(job: Job) -> str:
    """Of the resolved config, with each data file's content in place of its path."""
    contents = {path: file_hash(path) for path in input_files(job.config)}

    def by_content(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: by_content(item) for key, item in value.items()}
        if isinstance(value, list):
            return list(map(by_content, value))
        return contents.get(Path(value), value) if isinstance(value, str) else value

    text = json.dumps(by_content(resolved_config(job)), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:12]

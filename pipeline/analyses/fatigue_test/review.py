"""What can be found wrong with a series of fatigue tests before it is solved."""

from pipeline.analyses.fatigue_test.schema import FatigueTest
from pipeline.analyses.reviews import Review


def review(config: FatigueTest) -> Review[FatigueTest]:
    warnings = [warning for record in config.records() for warning in record.warnings]
    seen: dict[str, int] = {}
    for index, specimen in enumerate(config.specimens):
        source = specimen.model_dump_json(include={"file", "sheet", "columns"})
        if seen.setdefault(source, index) != index:
            warnings.append(
                f"specimens.{index} reads the same record as specimens.{seen[source]}, "
                "which then counts twice."
            )
    return Review(config, warnings)

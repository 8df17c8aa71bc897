"""What can be found wrong with a series of fatigue tests before it is solved."""

from dataclasses import dataclass

from pipeline.analyses.fatigue_test.records.reading import DoubtfulRecordError, Record, read_record
from pipeline.analyses.fatigue_test.schema import FatigueTest
from pipeline.analyses.reviews import Review
from pipeline.errors import InputError, ProblemCollector


@dataclass(frozen=True)
class Series:
    """By the index of each specimen: its record, or else why it is left out."""

    config: FatigueTest
    records: dict[int, Record]
    left_out: dict[int, str]


def review(config: FatigueTest) -> Review[Series]:
    series = _read(config)
    warnings = [warning for record in series.records.values() for warning in record.warnings]
    warnings += [
        f"Specimen {config.specimens[index].label} is left out: {reason}"
        for index, reason in series.left_out.items()
    ]
    seen: dict[str, int] = {}
    for index, specimen in enumerate(config.specimens):
        source = specimen.model_dump_json(include={"file", "sheet", "columns"})
        if seen.setdefault(source, index) != index:
            warnings.append(
                f"specimens.{index} reads the same record as specimens.{seen[source]}, "
                "which then counts twice."
            )
    return Review(series, warnings)


def _read(config: FatigueTest) -> Series:
    problems, records, doubts = ProblemCollector(), {}, {}
    for index, specimen in enumerate(config.specimens):
        with problems:
            try:
                records[index] = read_record(specimen, ("specimens", index))
            except DoubtfulRecordError as doubt:
                doubts[index] = doubt.problems[0]
    if problems.problems or not records:
        raise InputError(*doubts.values(), *problems.problems)
    return Series(config, records, {index: str(doubt) for index, doubt in doubts.items()})

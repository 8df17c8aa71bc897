"""What a series of fatigue tests says nothing about. It fits a law, and so makes no check."""

from collections.abc import Iterator

from pipeline.analyses.failure_modes import FailureMode
from pipeline.analyses.fatigue_test.doubts import other_ratios
from pipeline.analyses.fatigue_test.review import Series
from pipeline.errors import listed


def failure_modes(series: Series) -> Iterator[FailureMode]:
    yield FailureMode.beyond(
        "service_life",
        "The tests give a law, and no load in service is compared with it.",
        "Put fatigue_law.yaml under a body's screw.",
    )
    if ratios := other_ratios(series.records.values()):
        yield FailureMode.beyond(
            "reversed_load",
            f"The records have a load ratio of {ratios}, and a body's law is for -1.",
            "Test under fully reversed load.",
        )
    if series.left_out:
        names = listed([series.config.specimens[index].label for index in series.left_out])
        yield FailureMode.beyond(
            "specimens_left_out",
            "Their records could not be used, and their lives may be the shortest.",
            f"Mend the records of {names}.",
        )

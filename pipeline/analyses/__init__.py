"""One package for each `kind`, with three modules that the runner knows.

`schema.SCHEMA` is the kind's Config class. `review.review(config)` refuses what is wrong across
keys, and lays the subject out. `solve.solve(subject)` returns the Result. Schemas and reviews
import no solver, so that `check` is quick.
"""

KINDS = {
    "body": "pipeline.analyses.body",
    "panel": "pipeline.analyses.panel",
    "nomogram": "pipeline.analyses.nomogram",
    "model": "pipeline.analyses.model",
    "lap_joint": "pipeline.analyses.lap_joint",
    "fatigue_test": "pipeline.analyses.fatigue_test",
    "flange": "pipeline.analyses.flange",
    "bonded_plates": "pipeline.analyses.bonded_plates",
    "doubler": "pipeline.analyses.doubler",
    "half_loop": "pipeline.analyses.half_loop",
}

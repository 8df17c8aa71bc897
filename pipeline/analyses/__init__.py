"""One package for each `kind`, with two modules that the runner knows.

`schema.SCHEMA` is the kind's Config class, and `solve.solve(config)` returns its Result.
Schemas import no solver, so that `check` is quick.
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

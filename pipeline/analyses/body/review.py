"""What can be found wrong with a body before it is solved."""

from pipeline.analyses.body.layout.body import Layout, lay_out
from pipeline.analyses.body.layout.cautions import cautions
from pipeline.analyses.body.layout.idle_keys import idle_keys
from pipeline.analyses.body.layout.junctions import review_junctions
from pipeline.analyses.body.layout.needs import review_models
from pipeline.analyses.body.layout.screw_curves import review_screw_curves
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.reviews import Review


def review(config: BodyConfig) -> Review[Layout]:
    layout = lay_out(config)
    warnings = [*layout.warnings, *cautions(layout), *review_models(layout)]
    warnings += review_junctions(layout)
    warnings += review_screw_curves(layout)
    return Review(layout, list(dict.fromkeys(warnings)), idle=idle_keys(layout))

"""From a config's cross-section to the beam element's."""

from pipeline.fem.sections import beam as beam_sections
from pipeline.inputs.sections import Circle, CircularTube, CrossSection, Rectangle, RectangularTube


def beam_section(given: CrossSection, poisson: float) -> beam_sections.BeamSection:
    match given:
        case RectangularTube():
            return beam_sections.rectangular_tube(
                given.width, given.height, given.thickness, poisson
            )
        case CircularTube():
            return beam_sections.circular_tube(given.diameter, given.thickness, poisson)
        case Rectangle():
            return beam_sections.rectangle(given.width, given.height, poisson)
        case Circle():
            return beam_sections.circular_tube(given.diameter, given.diameter / 2, poisson)

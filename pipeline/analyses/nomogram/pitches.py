"""C_l for a gap and a pitch, and the inverse: the pitch that gives a wanted C_l."""

from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.analyses.nomogram.schema import NomogramConfig
from pipeline.analyses.panel.parts import adhesive_modulus
from pipeline.joints.screw import StiffnessLaw, line_stiffness
from pipeline.results import Row


@dataclass(frozen=True)
class JointLaw:
    screw: StiffnessLaw
    width: float
    shear_modulus: float

    @classmethod
    def of(cls, config: NomogramConfig) -> "JointLaw":
        modulus = adhesive_modulus(config.materials, config.joint.adhesive, ("joint", "adhesive"))
        return cls(StiffnessLaw(**dict(config.screw.stiffness)), config.joint.width, modulus)

    def stiffness(self, gap: float, pitch: float | None) -> float:
        return line_stiffness(self.screw.at(gap), pitch, self.width, self.shear_modulus, gap)

    def pitch_for(self, wanted: float, gap: float) -> float | None:
        """p = C_sc/(C_l − b·G/h); None where the bond alone is stiff enough."""
        lacking = wanted - self.stiffness(gap, None)
        return self.screw.at(gap) / lacking if lacking > 1e-12 * wanted else None


def wanted_rows(config: NomogramConfig) -> Iterator[Row]:
    """`line_stiffness` is what the row's pitch gives. `remark` says what is amiss."""
    law = JointLaw.of(config)
    for wanted in config.wanted:
        for gap in wanted.gap or config.gaps:
            pitch = law.pitch_for(wanted.line_stiffness, gap)
            reached: float | None = law.stiffness(gap, pitch)
            remark = "; ".join(config.screw.outside_range(gap, pitch))
            if pitch is None:
                remark = "no screws: the bond alone is at least as stiff"
            elif pitch <= config.screw.diameter:
                pitch, reached, remark = None, None, "out of reach: the screws would overlap"
            yield {
                "wanted_line_stiffness": wanted.line_stiffness,
                "gap": gap,
                "pitch": pitch,
                "line_stiffness": reached,
                "remark": remark,
            }

"""Write configs/data/tram_gaps.csv: a synthetic survey, three readings on every panel edge."""

from pathlib import Path

import numpy as np

from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.job import open_job
from pipeline.studies.gap_field import GapField

CONFIGS = Path(__file__).parents[1] / "configs"


def main() -> None:
    layout = lay_out(open_job(CONFIGS / "tram_door.yaml").config)
    lines = ["Synthetic gap survey: random numbers and not measurements", "panel,edge,position,gap"]
    for panel in GapField(layout.panels, layout.config.scatter).draw(0):
        for joint in panel.joints:
            positions = joint.length * np.array([0.1, 0.5, 0.9])
            for position, gap in zip(positions, joint.gap_at(positions), strict=True):
                lines.append(f"{panel.name},{joint.name},{position:g},{gap:.1f}")
    (CONFIGS / "data" / "tram_gaps.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()

"""Write configs/data/ride.csv: a synthetic minute of a body's vertical acceleration."""

from pathlib import Path

import numpy as np

SECONDS, RATE = 60, 20
BOUNCE_HERTZ, RMS = 1.5, 0.04


def main() -> None:
    count = SECONDS * RATE
    band = np.exp(-(((np.fft.rfftfreq(count, 1 / RATE) - BOUNCE_HERTZ) / 0.8) ** 2))
    signal = np.fft.irfft(band * np.fft.rfft(np.random.default_rng(0).standard_normal(count)))
    rows = (
        f"{step / RATE:g},{value:.4f}" for step, value in enumerate(RMS * signal / signal.std())
    )
    lines = ["Synthetic ride: filtered noise and not a measurement", "time (s),acceleration (g)"]
    target = Path(__file__).parents[1] / "configs" / "data" / "ride.csv"
    target.write_text("\n".join([*lines, *rows]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()

"""Write synthetic_production.csv: simulated series with known calendar effects. No real data."""

from pathlib import Path

import numpy as np
import pandas as pd

import kisetsu

SPAN = "2016-01:2025-12"
SEASONS = np.array([-8, -3, 11, -2, -7, 3, 5, -8, 3, 3, 2, 1]) / 100

days = kisetsu.regressors.build(["td2", "jp-holiday"], SPAN).to_frame()
random = np.random.default_rng(2016)


def simulate(seasonality, per_weekday, per_holiday):
    trend = np.cumsum(random.normal(0.001, 0.01, len(days)))
    seasons = seasonality * SEASONS + np.cumsum(random.normal(0, 0.004, (10, 12)), axis=0)
    calendar = per_weekday * days["td2"] + per_holiday * days["jp-holiday"]
    return 100 * np.exp(trend + seasons.ravel() + calendar + random.normal(0, 0.008, len(days)))


frame = pd.DataFrame(
    {
        "synthetic_machinery": simulate(1.3, 0.006, -0.015),
        "synthetic_cars": simulate(1.0, 0.008, -0.02) * np.where(days.index >= "2020-04", 0.85, 1),
        "synthetic_food": simulate(-0.5, 0.003, -0.005)["2018-04":],
    }
)
frame.to_csv(Path(__file__).with_name("synthetic_production.csv"), float_format="%.1f")

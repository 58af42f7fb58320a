"""Adjust the synthetic series, one and then all. Writes cars.png and cars.toml."""

from pathlib import Path

import pandas as pd

import kisetsu

frame = pd.read_csv(Path(__file__).with_name("synthetic_production.csv"), index_col="period")

result = kisetsu.adjust(frame["synthetic_cars"], preset="tokyo")
print(result.summary())
result.plot().savefig("cars.png")

# The saved spec has the outliers fixed, and gives the same numbers again.
result.spec.save("cars.toml")
again = kisetsu.adjust(frame["synthetic_cars"], spec="cars.toml")
assert again.adjusted.equals(result.adjusted)

batch = kisetsu.adjust_many(frame, preset="meti")
print(batch.summary())
print(batch.adjusted.tail())

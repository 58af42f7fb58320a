"""Series for tests: synthetic ones, and real ones where they lie beside the project."""

from pathlib import Path

import numpy as np
import pandas as pd

SHARED = Path(__file__).resolve().parents[3] / "shared" / "data"
FIXTURES = Path(__file__).resolve().parents[1] / "data"


def read_real(relative_path):
    frame = pd.read_csv(SHARED / relative_path, index_col=0)
    return frame.set_axis(pd.PeriodIndex(frame.index, freq="Q" if "Q" in frame.index[0] else "M"))


def real_series():
    """Every real series of three years or more, over its longest run without a gap."""
    for path in sorted((SHARED / "series").glob("*.csv")):
        for _, column in read_real(path).items():
            runs = column.dropna().groupby(column.isna().cumsum())
            longest = max((run for _, run in runs), key=len)
            if len(longest) >= (12 if longest.index.freqstr.startswith("Q") else 36):
                yield longest


def synthetic(length=96, start="2010-01", seed=0, noise=0.02, drift=0.1, name="synthetic"):
    """A positive series with a wandering trend, a seasonal pattern that drifts, and heavy tails."""
    index = pd.period_range(start, periods=length, freq="Q" if "Q" in start else "M")
    period = 4 if "Q" in start else 12
    random = np.random.default_rng(seed)
    trend = np.cumsum(random.normal(0.001, 0.01, length))
    steps = random.normal(0, 0.1 * drift, (length // period + 1, period))
    seasonal = (random.normal(0, 0.1, period) + np.cumsum(steps, axis=0)).ravel()[:length]
    irregular = noise * random.standard_t(6, length)
    return pd.Series(100 * np.exp(trend + seasonal + irregular), index=index, name=name)


def install_plugins(folder, **sources):
    """A folder for PYTHONPATH, in which each source is a module with an entry point."""
    record = folder / "site" / "outside-1.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: outside\nVersion: 1\n", encoding="ascii")
    entries = "".join(f"{name} = {name}\n" for name in sources)
    (record / "entry_points.txt").write_text(f"[kisetsu]\n{entries}", encoding="ascii")
    for name, source in sources.items():
        (record.parent / f"{name}.py").write_text(source, encoding="utf-8")
    return record.parent

"""Holds each run.nc below a folder, as xarray reads it, to the CSV tables beside it."""
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal


def dates(texts):
    return np.array(list(texts), dtype="datetime64[ns]")


root = Path(sys.argv[1])
runs = {folder.name: xr.load_dataset(folder / "run.nc") for folder in root.iterdir()}
for name, run in runs.items():
    print(name)
    estimates, readings = (pd.read_csv(root / name / f"{kind}.csv", float_precision="round_trip") for kind in ("estimates", "observations"))
    for label, rows in estimates.groupby("filter"):
        part = run.isel(time=np.isin(run.step, rows.step))
        if "date" in rows:
            assert_array_equal(part.time, dates(rows.date))
        else:
            assert_array_equal(part.time, rows.t)
        fields = {"_mean": part.truth} if label == "truth" else {"_mean": part.estimate.sel(filter=label), "_sd": part.spread.sel(filter=label)}
        for ending, field in fields.items():
            assert_array_equal(field.values.reshape(len(rows), -1), rows.filter(regex=ending + "$"))
    readings = readings.set_index(readings.columns[0]).dropna(how="all")
    assert ("observations" in run) == (name != "bare")
    if name != "bare":
        made = run.observations.dropna("observation_time", how="all")
        assert_array_equal(made, readings)
        assert_array_equal(made.sensor, readings.columns)
        assert_array_equal(made.observation_time, dates(readings.index) if name == "dated" else readings.index)

# A sensor's coordinates lead to the variable that it is named after.
grid = runs["grid"]
at_sensors = grid.truth.sel(layer=grid.sensor_layer, y=grid.sensor_y, x=grid.sensor_x)
assert_array_equal(at_sensors[0], grid.truth[0].values.ravel()[[int(name[1:]) for name in grid.sensor.values]])
assert_allclose(grid.x, np.arange(16) * 2 * np.pi / 16)
assert runs["failed"].estimate[-1].isnull().all()

"""posterior.nc, which both major versions of ArviZ open."""

import io
import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ..analysis.answers import PredictionDraws
from ..inference.sampling.result import Diagnostics, Sample, SamplerSettings
from ..study.types import Draws

_GROUP, _PREDICTIONS, _ABOUT = "posterior", "predictions", "soil_calibrate"


def to_netcdf(sample: Sample, units: dict[str, str], predictions: Mapping[str, PredictionDraws]) -> bytes:
    """Return the contents of posterior.nc. It is built in memory, since HDF5 can crash when a disk is full."""
    import h5netcdf

    chains = sample.settings.ensembles
    sizes = {"chain": chains, "draw": sample.draws.count // chains}
    about = {
        "converged": sample.converged,
        "settings": asdict(sample.settings),
        "diagnostics": {name: asdict(each) for name, each in sample.diagnostics.items()},
    }
    buffer = io.BytesIO()
    with h5netcdf.File(buffer, "w") as file:
        group = file.create_group(_GROUP)
        group.attrs[_ABOUT] = json.dumps(about)
        group.dimensions = sizes
        for dimension, size in sizes.items():
            group.create_variable(dimension, (dimension,), data=np.arange(size))
        for name, values in sample.draws.values.items():
            variable = group.create_variable(_variable(name), tuple(sizes), data=values.reshape(chains, -1))
            variable.attrs["units"] = units.get(name, "-")
        if predictions:
            _write_predictions(file.create_group(_PREDICTIONS), predictions)
    return buffer.getvalue()


def from_netcdf(content: bytes) -> Sample:
    """Return the sample stored in the contents of posterior.nc."""
    import h5netcdf

    with h5netcdf.File(io.BytesIO(content), "r") as file:
        group = file[_GROUP]
        about = json.loads(group.attrs[_ABOUT])
        values = {name: group[_variable(name)][...].ravel() for name in about["diagnostics"]}
        draws = Draws(values, group.dimensions["chain"].size * group.dimensions["draw"].size)
    # The earliest runs did not record whether the walkers had settled.
    diagnostics = {name: Diagnostics(**({"settled": True} | each)) for name, each in about["diagnostics"].items()}
    return Sample(draws, diagnostics, about["converged"], SamplerSettings(**about["settings"]))


def predictions_from_netcdf(content: bytes) -> dict[str, PredictionDraws]:
    """Return each prediction's stored draws, by name. Older runs have none."""
    import h5netcdf

    found = {}
    with h5netcdf.File(io.BytesIO(content), "r") as file:
        if _PREDICTIONS not in file.groups:
            return {}
        group = file[_PREDICTIONS]
        for name, stem in json.loads(group.attrs[_ABOUT]).items():
            values = group[f"{stem}.value"]
            limits = group[f"{stem}.limit"][...] if f"{stem}.limit" in group.variables else None
            found[name] = PredictionDraws(group[f"{stem}.sample"][...], values[...], limits, values.attrs["units"])
    return found


def _write_predictions(group: Any, predictions: Mapping[str, PredictionDraws]) -> None:
    """Write each prediction with its own dimensions. Its `sample` indexes the posterior's draws, chain after chain."""
    group.attrs[_ABOUT] = json.dumps({name: _variable(name) for name in predictions})
    for name, draws in predictions.items():
        stem = _variable(name)
        coordinates = {f"{stem}.sample": draws.positions, f"{stem}.row": np.arange(draws.values.shape[1])}
        for dimension, values in coordinates.items():
            group.dimensions[dimension] = len(values)
            group.create_variable(dimension, (dimension,), data=values)
        for part, array in (("value", draws.values), ("limit", draws.limits)):
            if array is not None:
                group.create_variable(f"{stem}.{part}", tuple(coordinates), data=array).attrs["units"] = draws.unit


def _variable(name: str) -> str:
    """Return a name that is safe in HDF5, which treats a slash as a path separator and a null as the end."""
    return name.replace("/", "\u2215").replace("\0", "\u2400")

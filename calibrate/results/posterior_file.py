"""posterior.nc, which both major versions of ArviZ open."""

import io
import json
import tempfile
from pathlib import Path

import pandas as pd

from ..inference.result import Sample
from ..inference.sampling import ENSEMBLES
from ..study.types import Draws


def to_netcdf(sample: Sample, units: dict[str, str]) -> bytes:
    import xarray as xr

    variables = {
        _variable(name): (("chain", "draw"), values.reshape(ENSEMBLES, -1), {"units": units.get(name, "-")})
        for name, values in sample.draws.values.items()
    }
    coordinates = {"chain": range(ENSEMBLES), "draw": range(sample.draws.count // ENSEMBLES)}
    diagnostics = sample.diagnostics.to_dict(orient="index")
    about = json.dumps({"converged": sample.converged, "settings": sample.settings, "diagnostics": diagnostics})
    tree = xr.DataTree.from_dict({"posterior": xr.Dataset(variables, coordinates, {"soil_calibrate": about})})
    with tempfile.TemporaryDirectory() as folder:
        tree.to_netcdf(path := Path(folder, "posterior.nc"), engine="h5netcdf")
        return path.read_bytes()


def from_netcdf(content: bytes) -> Sample:
    import xarray as xr

    with xr.open_dataset(io.BytesIO(content), group="posterior", engine="h5netcdf") as dataset:
        about = json.loads(dataset.attrs["soil_calibrate"])
        values = {name: dataset[_variable(name)].to_numpy().ravel() for name in about["diagnostics"]}
        draws = Draws(values, dataset.sizes["chain"] * dataset.sizes["draw"])
    columns = ["rhat", "ess_bulk", "ess_tail", "drift", "shortfall"]
    diagnostics = pd.DataFrame.from_dict(about["diagnostics"], orient="index").reindex(columns=columns)
    return Sample(draws, diagnostics, about["converged"], about["settings"])


def _variable(name: str) -> str:
    """HDF5 takes a slash as a path, and a null as the end."""
    return name.replace("/", "\u2215").replace("\0", "\u2400")

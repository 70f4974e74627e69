"""One `[tests.NAME]` table, to the Test that it was in format 1."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reinforced_soil import Array
from reinforced_soil.core.fields import Output

from ...study.cases import Context
from ...study.inputs import override
from ...study.schema import NoiseEntry, TestEntry
from ...study.types import ErrorBasis, Noise, Observed, Parameter, Size, Test
from . import curves, error_models, rows
from .rows import CURVE, PLACE, SPECIMEN


def read_test(name: str, entry: TestEntry, context: Context) -> Test:
    model, supplied, own = context.inputs(name, entry)
    lists = {key: value for key, value in own.items() if isinstance(value, np.ndarray) and value.ndim}
    single = {key: value for key, value in own.items() if key not in lists}
    in_files = entry.data is not None or entry.curves
    frame = rows.from_files(entry, model, context.source) if in_files else rows.from_study(entry, model, lists)
    frame = rows.windowed(frame, entry.rows, model, supplied | single)

    outputs = [each for each in model.outputs.values() if _has_reading(frame, each).any()]
    input_names = [str(key) for key in frame if key in model.inputs]
    has_reading = np.any([_has_reading(frame, each) for each in outputs], axis=0)
    frame = frame[frame[input_names].notna().all(axis=1) & has_reading]
    columns = {key: frame[key].to_numpy(dtype=float) for key in input_names}
    specimen, specimens = pd.factorize(frame.get(SPECIMEN, pd.Series(name, frame.index)).fillna("unnamed"))
    group = specimen * (frame[CURVE].max() + 1) + frame[CURVE].to_numpy()
    observed = [_observed(name, entry, output, frame, columns, group) for output in outputs]

    kept = np.unique(np.concatenate([each.rows for each in observed]))
    columns = {key: each[kept] for key, each in columns.items()}
    columns = {key: each if len(set(each)) > 1 else np.asarray(each[0]) for key, each in columns.items()}
    present, specimen = np.unique(specimen[kept], return_inverse=True)
    assumed = any(isinstance(each.noise.size.cov, Parameter) and each.noise.size.cov.assumed for each in observed)
    scatter = error_models.INFERRED if entry.scatter is None and (assumed or len(present) > 1) else entry.scatter
    model_error = error_models.read_model_error(entry.model_error, context.model_error, name, outputs[0], assumed)
    observed = [replace(each, rows=np.searchsorted(kept, each.rows)) for each in observed]
    if model_error:
        # It was added to the model's value, was the test's alone, and was the same for all its outputs.
        matrix = curves.error_shapes([each for each in columns.values() if each.ndim], len(kept))
        shapes = ErrorBasis({f"test {name}": matrix}, {}, floor=None)
        observed = [replace(each, shapes=shapes.take(each.rows)) for each in observed]
    return Test(
        name=name,
        model=model,
        inputs=override(model, supplied, single | columns),
        size=len(kept),
        soil=entry.soil,
        reinforcement=entry.reinforcement,
        scatter=error_models.read_scatter(scatter, name),
        model_error=model_error,
        observed=tuple(observed),
        specimen=specimen,
        specimens=tuple(specimens[present]),
        places=tuple(frame[PLACE].iloc[kept]),
        columns=tuple(columns),
        role=entry.role,
        source=entry.source,
    )


def _value_and_range(frame: pd.DataFrame, output: Output) -> Array:
    return frame.reindex(columns=[output.name + suffix for suffix in ("", "_low", "_high")]).to_numpy(dtype=float).T


def _has_reading(frame: pd.DataFrame, output: Output) -> Array:
    return np.asarray(~np.isnan(_value_and_range(frame, output)).all(axis=0))


def _observed(
    test: str, entry: TestEntry, output: Output, frame: pd.DataFrame, columns: Mapping[str, Array], group: Array
) -> Observed:
    read = np.flatnonzero(_has_reading(frame, output))
    series, position = curves.find_series({key: column[read] for key, column in columns.items()}, group[read])
    kept = curves.thin(series, position, entry.rows.points)
    frame = frame.iloc[read[kept]]
    value, low, high = _value_and_range(frame, output)
    low = np.where(np.isnan(value), np.nan_to_num(low, nan=-np.inf), value)
    high = np.where(np.isnan(value), np.nan_to_num(high, nan=np.inf), value)
    observed = Observed(output, read[kept], low, high, series[kept], position[kept], Noise(Size()))
    row_sd = frame[f"{output.name}_sd"].to_numpy(dtype=float) if f"{output.name}_sd" in frame else None
    noise = entry.noise.get(output.name, NoiseEntry())
    return replace(observed, noise=error_models.read_noise(noise, observed, row_sd, f"{test}.{output.name}"))

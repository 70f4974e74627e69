"""Converts a Study to plain JSON values and back: the readings, the priors, and the errors with defaults filled in.

Restoring reads no study file or table, so no later change to a reader or a default can alter a stored run.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from typing import Any

import numpy as np

from reinforced_soil import Array, BasisFunction, ErrorPrior, Input, Trend, get_model

from ..common.errors import Notice
from .model_error.defaults import with_prior
from .priors import Prior, recorded_prior
from .types import (
    Case,
    ErrorBasis,
    ErrorFunction,
    ErrorTrend,
    Materials,
    ModelError,
    Noise,
    Observed,
    Parameter,
    Pooling,
    Prediction,
    ReportedStrength,
    ReportSettings,
    Size,
    Study,
    Test,
)

Record = dict[str, Any]
_FUNCTION_ARRAYS = {"inducing_points": "anchors", "projection": "projection", "centre": "centre"}
"""The stored key of each, by its attribute."""
_ERROR_SIZES = ("sd", "cov", "bias", "own", "rough_cov", "rough_scatter")
_FORMAT_2_SLOPE = 0.5


def study_record(study: Study) -> Record:
    """Return everything in the study except its files, as plain JSON values."""
    parameters = [*study.parameters, *(each for case in study.cases for each in case.parameters)]
    materials = study.materials
    return {
        "name": study.name,
        "title": study.title,
        "origin": study.origin,
        "notes": list(study.notes),
        "parameters": {each.name: _parameter(each) for each in parameters},
        "sampled": [each.name for each in study.parameters],
        "soils": {name: _values(table) for name, table in materials.soils.items()},
        "reinforcements": {name: _values(table) for name, table in materials.reinforcements.items()},
        "interfaces": [[*names, _values(table)] for names, table in materials.interfaces.items()],
        "model_error": study.model_error,
        "tests": [_test(each) for each in study.tests],
        "predictions": [_prediction(each) for each in study.predictions],
        "error_functions": {name: _function(each) for name, each in study.error_functions.items()},
        "aliases": dict(study.aliases),
        "truth": dict(study.truth),
        "warnings": [asdict(each) for each in study.warnings],
        "report": asdict(study.report),
        "shared": dict(study.shared),
        "includes": list(study.includes),
        "error_priors": study.error_priors and {name: _error_prior(each) for name, each in study.error_priors.items()},
        "best_fit": dict(study.best_fit),
    }


def recorded_study(record: Record, files: Mapping[str, bytes]) -> Study:
    """Return the study that `study_record` stored. Its models must be registered."""
    priors = record.get("error_priors") and {
        name: _recorded_error_prior(each) for name, each in record["error_priors"].items()
    }
    reader = _Reader(_recorded_parameters(record["parameters"]), priors)
    materials = Materials(
        {name: reader.values(table) for name, table in record["soils"].items()},
        {name: reader.values(table) for name, table in record["reinforcements"].items()},
        {(soil, reinforcement): reader.values(table) for soil, reinforcement, table in record["interfaces"]},
    )
    return Study(
        name=record["name"],
        label=record["name"],
        title=record["title"],
        origin=record["origin"],
        notes=tuple(record["notes"]),
        parameters=tuple(reader.parameters[name] for name in record["sampled"]),
        materials=materials,
        model_error=record["model_error"],
        tests=tuple(map(reader.test, record["tests"])),
        predictions=tuple(map(reader.prediction, record["predictions"])),
        error_functions={name: _recorded_function(each) for name, each in record["error_functions"].items()},
        aliases=record["aliases"],
        truth=record["truth"],
        warnings=tuple(Notice(**each) for each in record["warnings"]),
        files=files,
        report=ReportSettings(**record.get("report", {})),
        shared=record.get("shared", {}),
        includes=tuple(record.get("includes", ())),
        error_priors=priors,
        best_fit=record.get("best_fit", {}),
    )


def plain_numbers(values: Array | float) -> Any:
    """Return nested lists for strict JSON, with "inf", "-inf" and "nan" as text. `numbers` reads them again."""
    array = np.asarray(values, dtype=float)
    if np.isfinite(array).all():
        return array.tolist()
    return [plain_numbers(each) for each in array] if array.ndim else str(array)


def numbers(plain: Any) -> Array:
    """Return the array that `plain_numbers` stored."""
    return np.array(plain, dtype=float)


def _prior(prior: Prior) -> Record:
    return prior.record() | {"low": plain_numbers(prior.low), "high": plain_numbers(prior.high)}


def _parameter(parameter: Parameter) -> Record:
    quantity, pooling = parameter.quantity, parameter.pooling
    return {
        "prior": _prior(parameter.prior),
        "pooling": pooling and {"typical": _prior(pooling.typical), "arguments": _values(dict(pooling.arguments))},
        "quantity": {
            "unit": quantity.unit,
            "meaning": quantity.meaning,
            "symbol": quantity.symbol,
            "percent": quantity.percent,
            "learn_from": quantity.learn_from if isinstance(quantity, Input) else "",
        },
        "physical": parameter.physical,
        "assumed": parameter.assumed,
    }


def _recorded_parameters(records: Record) -> dict[str, Parameter]:
    @cache
    def restored(name: str) -> Parameter:
        record, pooling = records[name], None
        if pooled := record.get("pooling"):
            arguments = tuple((key, restored(each["parameter"])) for key, each in pooled["arguments"].items())
            pooling = Pooling(recorded_prior(pooled["typical"]), arguments)
        prior, quantity = recorded_prior(record["prior"]), Input(**record["quantity"])
        return Parameter(name, prior, quantity, record["physical"], record["assumed"], pooling)

    return {name: restored(name) for name in records}


def _value(value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, Parameter):
        return {"parameter": value.name}
    if isinstance(value, str):
        return {"choice": value}
    return plain_numbers(value)


def _values(table: Mapping[str, Any]) -> Record:
    return {name: _value(value) for name, value in table.items()}


def _case(case: Case) -> Record:
    return {
        "name": case.name,
        "model": case.model.name,
        "inputs": _values(case.inputs),
        "size": case.size,
        "soil": case.soil,
        "reinforcement": case.reinforcement,
        "scatter": _value(case.scatter),
        "model_error": _model_error(case.model_error) if case.model_error else None,
    }


def _model_error(error: ModelError) -> Record:
    """Return the record of a model error, without its prior, which is stored once for the study."""
    sizes = {name: _value(getattr(error, name)) for name in _ERROR_SIZES}
    return sizes | {"trend": error.trend, "drift": error.drift, "source": error.source, "of_output": error.of_output}


def _error_prior(prior: ErrorPrior) -> Record:
    return json.loads(json.dumps(asdict(prior)))


def _recorded_error_prior(record: Record) -> ErrorPrior:
    trends = {
        name: Trend(each["slope"], each["centre"], each["checked"] and tuple(each["checked"]))
        for name, each in record["trends"].items()
    }
    converted: Record = {"trends": trends, "specimen_inputs": tuple(record["specimen_inputs"])}
    for key in ("basis", "specimen_basis"):
        converted[key] = tuple(BasisFunction(**each | {"outputs": tuple(each["outputs"])}) for each in record[key])
    return ErrorPrior(**record | converted)


def _test(test: Test) -> Record:
    return _case(test) | {
        "observed": [_observed(each) for each in test.observed],
        "specimen": test.specimen.tolist(),
        "specimens": list(test.specimens),
        "columns": list(test.columns),
        "places": list(test.places),
        "role": test.role,
        "source": test.source,
        "notes": list(test.notes),
        "derived": test.derived,
        "calibration": _value(test.calibration),
        "reported": [asdict(each) for each in test.reported],
    }


def _observed(observed: Observed) -> Record:
    noise = observed.noise
    return {
        "output": observed.output.name,
        "rows": observed.rows.tolist(),
        "low": plain_numbers(observed.low),
        "high": plain_numbers(observed.high),
        "series": observed.series.tolist(),
        "position": observed.position.tolist(),
        "noise": _values(vars(noise.size)),
        "correlation": _value(noise.correlation),
        "correlated_share": _value(noise.correlated_share),
        "heavy_tails": noise.heavy_tails,
        "shapes": _shapes(observed.shapes),
    }


def _prediction(prediction: Prediction) -> Record:
    own = {"output": prediction.output.name, "title": prediction.title, "limit": _value(prediction.limit)}
    own |= {"fails": prediction.fails, "other_scatters": [_value(each) for each in prediction.other_scatters]}
    own |= {"options": [_values(each) for each in prediction.options], "target_index": prediction.target_index}
    own["characteristic"] = prediction.characteristic
    if prediction.limit_output:
        own["limit_output"] = _prediction(prediction.limit_output)
    return _case(prediction) | own | {"shapes": _shapes(prediction.shapes), "floor_output": prediction.floor_output}


def _shapes(shapes: ErrorBasis | None) -> Record | None:
    if shapes is None:
        return None
    matrices = {"smooth": _values(shapes.smooth), "sloping": _values(shapes.sloping)}
    matrices["of_specimens"] = _values(shapes.of_specimens)
    by_row = _values({"floor": shapes.floor, "taper": shapes.taper, "mean": shapes.mean})
    form = {"rough": shapes.rough, "heavy_tailed": list(shapes.heavy_tailed), "function": shapes.function}
    return matrices | by_row | form


def _function(function: ErrorFunction) -> Record:
    arrays = {key: plain_numbers(getattr(function, name)) for name, key in _FUNCTION_ARRAYS.items()}
    form = {"coordinates": list(function.coordinates), "exact_along": function.exact_along}
    return arrays | form | {"trend": _trend(function.trend), "response": _value(function.response)}


def _trend(trend: ErrorTrend) -> Record:
    terms = {"slopes": list(trend.slopes), "basis": list(trend.basis), "parameters": list(trend.parameters)}
    return terms | {"mixing": plain_numbers(trend.mixing), "mean": plain_numbers(trend.mean), "tested": trend.tested}


def _recorded_function(record: Record) -> ErrorFunction:
    arrays = {name: numbers(record[key]) for name, key in _FUNCTION_ARRAYS.items()}
    trend = _recorded_trend(record["trend"]) if "trend" in record else _format_2_trend(record)
    response = numbers(record["response"]) if record.get("response") else None
    coordinates, exact_along = tuple(record["coordinates"]), record["exact_along"]
    return ErrorFunction(coordinates, trend=trend, exact_along=exact_along, response=response, **arrays)


def _recorded_trend(record: Record) -> ErrorTrend:
    slopes, basis, parameters = (tuple(record[name]) for name in ("slopes", "basis", "parameters"))
    mixing = numbers(record["mixing"]) if record["mixing"] else np.empty((0, 0))
    return ErrorTrend(slopes, basis, parameters, mixing, numbers(record["mean"]), record["tested"])


def _format_2_trend(function: Record) -> ErrorTrend:
    """Return one slope of a fixed size along each coordinate that the tests span."""
    spans = dict(zip(function["coordinates"], np.ptp(numbers(function["anchors"]), axis=0), strict=True))
    may_slope = [name for name in spans if function["has_trend"] and name != function["exact_along"]]
    slopes = tuple(name for name in may_slope if spans[name] > 0)
    return ErrorTrend(slopes, (), (), _FORMAT_2_SLOPE * np.eye(len(slopes)), np.zeros(len(slopes)), len(slopes))


class _Reader:
    """Restores objects from their records, with one Parameter for each name."""

    def __init__(self, parameters: dict[str, Parameter], priors: Mapping[str, ErrorPrior] | None) -> None:
        self.parameters = parameters
        self.priors = priors

    def value(self, plain: Any) -> Any:
        """Return the number, choice or parameter that was stored, or None."""
        if plain is None:
            return None
        if not isinstance(plain, dict):
            return numbers(plain)
        return self.parameters[plain["parameter"]] if "parameter" in plain else plain["choice"]

    def values(self, record: Record) -> dict[str, Any]:
        """Return a stored table of values."""
        return {name: self.value(plain) for name, plain in record.items()}

    def test(self, record: Record) -> Test:
        """Return a stored test."""
        test = Test(
            **self._case(record),
            observed=tuple(self._observed(each, record["model"]) for each in record["observed"]),
            specimen=np.array(record["specimen"]),
            specimens=tuple(record["specimens"]),
            columns=tuple(record["columns"]),
            places=tuple(record["places"]),
            role=record["role"],
            source=record["source"],
            notes=tuple(record["notes"]),
            derived=record.get("derived", False),
            calibration=self.value(record.get("calibration")),
            reported=tuple(ReportedStrength(**each) for each in record.get("reported", ())),
        )
        return test if self.priors is None else with_prior(test, self.priors)

    def prediction(self, record: Record) -> Prediction:
        """Return a stored prediction."""
        output = get_model(record["model"]).outputs[record["output"]]
        prediction = Prediction(
            **self._case(record),
            output=output,
            title=record["title"],
            limit=self.value(record["limit"]),
            limit_output=self.prediction(record["limit_output"]) if "limit_output" in record else None,
            fails=record["fails"],
            shapes=self._shapes(record["shapes"]),
            floor_output=record["floor_output"],
            other_scatters=tuple(map(self.value, record.get("other_scatters", ()))),
            options=tuple(map(self.values, record.get("options", ()))),
            target_index=record.get("target_index"),
            characteristic=record.get("characteristic", False),
        )
        return prediction if self.priors is None else with_prior(prediction, self.priors)

    def _case(self, record: Record) -> dict[str, Any]:
        return {
            "name": record["name"],
            "model": get_model(record["model"]),
            "inputs": self.values(record["inputs"]),
            "size": record["size"],
            "soil": record["soil"],
            "reinforcement": record["reinforcement"],
            "scatter": self.value(record["scatter"]),
            "model_error": self._model_error(record["model_error"]) if record["model_error"] else None,
        }

    def _model_error(self, record: Record) -> ModelError:
        sizes = {name: self.value(record.get(name)) for name in _ERROR_SIZES}
        others = {name: record.get(name) for name in ("trend", "drift", "of_output")}
        return ModelError(**sizes, **others, source=record.get("source", ""))

    def _observed(self, record: Record, model: str) -> Observed:
        noise = Noise(
            size=Size(**self.values(record["noise"])),
            correlation=self.value(record["correlation"]),
            correlated_share=self.value(record["correlated_share"]),
            heavy_tails=record["heavy_tails"],
        )
        return Observed(
            output=get_model(model).outputs[record["output"]],
            rows=np.array(record["rows"]),
            low=numbers(record["low"]),
            high=numbers(record["high"]),
            series=np.array(record["series"]),
            position=numbers(record["position"]),
            noise=noise,
            shapes=self._shapes(record["shapes"]),
        )

    def _shapes(self, record: Record | None) -> ErrorBasis | None:
        if record is None:
            return None
        smooth, sloping = self.values(record["smooth"]), self.values(record["sloping"])
        floor, taper, mean = (self.value(record.get(name)) for name in ("floor", "taper", "mean"))
        # Format 2 held the key only in the name of the smooth basis functions.
        keys = [name.removesuffix(": smooth") for name in smooth if name.endswith(": smooth")]
        function = record.get("function", keys[0] if keys else None)
        heavy_tailed = tuple(record.get("heavy_tailed", ()))
        of_specimens = self.values(record.get("of_specimens", {}))
        return ErrorBasis(smooth, sloping, floor, taper, record["rough"], mean, heavy_tailed, function, of_specimens)

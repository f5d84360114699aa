"""What the fitted numbers in a recipe file may be."""

import json
from importlib.resources import files
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from wadati.sqlfuncs.calibration import model as deep_model
from wadati.sqlfuncs.calibration import responses

# The one model that ships, and so can be named in place of its numbers.
SHIPPED = "global"
SHIPPED_FILE = files("wadati.schema") / "data" / "recipes" / "global.json"
# These tell of the database in which a model was trained.
NOT_PORTABLE = ("scores", "last_event_id")
# Beside `responses`, these only summarise them: editing one in a file would change nothing.
_SUMMARY = (
    "at_centre",
    "per_mw",
    "per_mw_squared",
    "per_log_depth",
    "in_japan",
    "scatter",
    "degrees_of_freedom",
    "variance_factor",
)

Number = Annotated[float, Field(ge=-20, le=20)]
Positive = Annotated[float, Field(ge=0.01, le=20)]


def _exactly(n: int) -> Any:
    return Field(min_length=n, max_length=n)


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _Candidate(_Strict):
    agency: str = Field(min_length=1)
    types: list[str] = Field(min_length=1)


class _Response(_Strict):
    name: str = Field(pattern=" ")  # a blank sets it apart from the names of stored scales
    candidates: list[_Candidate] = Field(min_length=1)
    n: int
    magnitude_range: list[Number] = _exactly(2)
    level: list[Number] = _exactly(len(responses.DEPTH_KNOTS_KM))
    slopes: list[Annotated[list[Positive], _exactly(len(responses.SIZE_KNOTS) + 1)]] = _exactly(2)
    spread: list[Positive] = _exactly(2)
    loadings: list[Number] = _exactly(responses.N_SHARED_ERRORS)
    own_sigma: Positive
    detection: list[Number] = _exactly(2)
    early: list[Number] = _exactly(2)


class _Responses(_Strict):
    model_config = ConfigDict(extra="allow")

    responses: list[_Response] = Field(min_length=1)


def shipped_model() -> dict[str, Any]:
    return dict(json.loads(SHIPPED_FILE.read_text("utf-8")))


def read_model(given: object) -> dict[str, Any] | None:
    if given is None:
        return None
    if given == SHIPPED:
        return shipped_model()
    if not isinstance(given, dict):
        raise ValueError(f'write model = "{SHIPPED}", or the table that `wadati recipe show` prints')
    try:
        json.dumps(given, allow_nan=False)
        (_check_responses if given.get("format") == responses.FORMAT else _check_deep_model)(given)
    except ValidationError as error:
        problem = error.errors()[0]
        raise _damaged(f"{'.'.join(map(str, problem['loc']))}: {problem['msg']}") from None
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise _damaged(str(error)) from None
    left_out = NOT_PORTABLE + (_SUMMARY if "responses" in given else ())
    return {key: value for key, value in given.items() if key not in left_out}


def _damaged(cause: str) -> ValueError:
    return ValueError(f"the numbers cannot be used ({cause}). Print them again with `wadati recipe show`")


def _check_responses(given: dict[str, Any]) -> None:
    names = [scale.name for scale in _Responses.model_validate(given).responses]
    if len(set(names)) < len(names):
        raise ValueError("two scales have one name")


def _check_deep_model(given: dict[str, Any]) -> None:
    model = deep_model.Model.from_json(given)
    with np.errstate(invalid="raise", divide="raise"):
        deep_model.predict(model, np.array([model.at_centre]), np.array(model.depth_range_km[:1]))
    if not isinstance(given.get("base"), str):
        raise ValueError("it names no base")

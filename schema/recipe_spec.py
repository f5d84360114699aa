"""What a recipe file may say, and the message for each way of getting it wrong."""

import re
import tomllib
from decimal import Decimal
from importlib.resources import files
from typing import Annotated, Any, Literal, Self

from psycopg.types.range import Range
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    field_validator,
    model_validator,
)

from wadati.schema.model_spec import read_model
from wadati.schema.models.science import DEPTH_CLASSES, SIGMA_LIMITS
from wadati.sqlfuncs.constants import NAME_PATTERN

_DATA = files("wadati.schema") / "data"
_DEFAULT = tomllib.loads((_DATA / "recipes" / "tsampas2016.toml").read_text("utf-8"))
_TYPE_LISTS = tomllib.loads((_DATA / "scales.toml").read_text("utf-8"))["type_lists"]
_NUMBER = r"\s*(-?\d+(?:\.\d+)?)?\s*"
_INTERVAL = re.compile(rf"\s*([\[(]){_NUMBER},{_NUMBER}([\])])\s*")


def _read_interval(given: object) -> Range[Decimal]:
    if isinstance(given, Range):
        return given
    closed = isinstance(given, list) and all(type(end) in (int, float) for end in given)
    match = _INTERVAL.fullmatch(str(given)) if closed or isinstance(given, str) else None
    if not match:
        raise ValueError('write [3.6, 6.3] to include both ends, or a text such as "[60,)" or "(,70)"')
    lower, upper = (None if end is None else Decimal(end) for end in match.group(2, 3))
    if lower is not None and upper is not None and lower >= upper:
        raise ValueError("the first end must be below the second")
    return Range(lower, upper, match[1] + match[4])


def _write_interval(interval: Range[Decimal]) -> str:
    lower, upper = ("" if end is None else end for end in (interval.lower, interval.upper))
    return f"{interval.bounds[0]}{lower},{upper}{interval.bounds[1]}"


Interval = Annotated[Range[Decimal], PlainValidator(_read_interval), PlainSerializer(_write_interval)]
Name = Annotated[str, Field(pattern=NAME_PATTERN)]
Sigma = Annotated[float, Field(ge=SIGMA_LIMITS[0], le=SIGMA_LIMITS[1])]
ANYWHERE: Range[Decimal] = Range(None, None)


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class CandidateSpec(Spec):
    agency: str = Field(min_length=1)
    types: list[str] = Field(min_length=1)
    catalogue: str | None = None

    @field_validator("types")
    @classmethod
    def _spell_out_lists(cls, types: list[str]) -> list[str]:
        return [mag_type for name in types for mag_type in _TYPE_LISTS.get(name, [name])]


class ScaleSpec(Spec):
    name: Name
    description: str = ""
    candidates: list[CandidateSpec] = Field(min_length=1)


class RelationSpec(Spec):
    name: Name
    scale: str
    to_scale: str = "Mw"
    form: Literal["polynomial", "two_segment", "exponential"] = "polynomial"
    coefficients: list[Annotated[float, Field(gt=-1e9, lt=1e9)]] = Field(min_length=2)
    inverted: bool = False
    sigma: Sigma
    range: Interval
    depth_km: Interval = ANYWHERE
    citation: str = ""
    flag: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _name_after_scale(cls, given: Any) -> Any:
        return {"name": given.get("scale"), **given} if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _coefficients_fit_form(self) -> Self:
        needed = {"two_segment": 4, "exponential": 3}.get(self.form, len(self.coefficients))
        if len(self.coefficients) != needed:
            raise ValueError(f"the form {self.form} takes {needed} coefficients")
        if self.inverted and (len(self.coefficients) != 2 or self.coefficients[1] == 0):
            raise ValueError("only a sloping straight line can be inverted")
        return self


class SetSpec(Spec):
    depth_km: Interval = ANYWHERE
    use: list[str] = []
    relation: list[RelationSpec] = []


class DirectSpec(Spec):
    scale: str
    below: float | None = None


class RecipeSpec(Spec):
    """The defaults are those of tsampas2016."""

    name: Name
    description: str = ""
    weighting: Literal["1/sigma", "1/variance", "equal"] = _DEFAULT["weighting"]
    rejection: Literal["2sigma", "2sigma_mean", "none"] = _DEFAULT["rejection"]
    extrapolate: bool = _DEFAULT["extrapolate"]
    direct_sigma: Sigma = _DEFAULT["direct_sigma"]
    moment_constant: float = Field(_DEFAULT["moment_constant"], ge=8.9, le=9.3)
    depth_order: list[str] = Field(_DEFAULT["depth_order"], min_length=1)
    direct: list[DirectSpec] = Field(_DEFAULT["direct"], validate_default=True)
    model: Annotated[dict[str, Any] | None, PlainValidator(read_model)] = None
    scale: list[ScaleSpec] = []
    set: list[SetSpec] = []
    relation: list[RelationSpec] = []  # stored with the recipe, and not applied by it

    @property
    def own_relations(self) -> list[RelationSpec]:
        return [*(relation for group in self.set for relation in group.relation), *self.relation]

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        for kind in self.depth_order:
            if kind not in DEPTH_CLASSES:
                raise ValueError(f"depth_order has {kind!r}; the kinds are {', '.join(DEPTH_CLASSES)}")
        for what, names in (
            ("relations", [relation.name for relation in self.own_relations]),
            ("scales", [scale.name for scale in self.scale]),
        ):
            for name in names:
                if names.count(name) > 1:
                    raise ValueError(f"two {what} are named {name!r}; give each its own `name`")
        return self

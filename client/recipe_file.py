"""Recipes as TOML files."""

import codecs
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from wadati.schema.errors import WadatiError
from wadati.schema.limits import MAGNITUDE
from wadati.schema.model_spec import SHIPPED, shipped_model
from wadati.schema.recipe_spec import RecipeSpec, RelationSpec
from wadati.sqlfuncs.magnitudes.relations import evaluate, invert_line

_LARGEST_FILE = 2**20
_GUIDE = """\
# A Wadati recipe. Give it a name of your own, edit it, then: wadati recipe add FILE
#
# weighting     1/sigma, 1/variance or equal
# rejection     2sigma (each vote's own), 2sigma_mean or none
# direct        the scales that are direct Mw, the preferred first
# model         "global" gives a learned Mw to the events that the sets leave without a vote
# [[set]]       a later set is used only where the earlier ones give no vote; `use` names stored relations
# coefficients  a0, b1, b2, ... of Mw = a0 + b1*M + b2*M^2 + ...
# range         [3.6, 6.3] includes both ends; as text, a round bracket leaves an end out: "[60,)"
"""


def read_recipe(path: Path) -> RecipeSpec:
    text = _read_text(path)
    try:
        recipe = RecipeSpec.model_validate(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise WadatiError(
            f"{path}: not valid TOML: {error}. `wadati recipe show` prints a file to start from."
        ) from None
    except ValidationError as error:
        raise WadatiError("\n".join(_describe(path, text, problem) for problem in error.errors())) from None
    for relation in recipe.own_relations:
        _require_a_magnitude(path, relation)
    return recipe


def _require_a_magnitude(path: Path, relation: RelationSpec) -> None:
    """Papers print the highest power first, so coefficients are easily given in the wrong order."""
    lower, upper = relation.range.lower, relation.range.upper
    trial = float(
        np.clip(5.0, -np.inf if lower is None else float(lower), np.inf if upper is None else float(upper))
    )
    coefficients: Sequence[float] = relation.coefficients
    if relation.inverted:
        coefficients, _ = invert_line(coefficients, relation.sigma)
    with np.errstate(all="ignore"):
        result = float(evaluate(relation.form, coefficients, trial))
    if not MAGNITUDE[0] <= result <= MAGNITUDE[1]:
        raise WadatiError(
            f"{path}: the relation {relation.name} turns {trial:g} into {result:.3g}, which is no magnitude. "
            "Check the order of its coefficients: the constant comes first."
        )


def _read_text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if len(data) > _LARGEST_FILE:
        raise WadatiError(f"{path}: larger than 1 MB, so not a recipe. `wadati recipe show` prints one.")
    # PowerShell's > writes UTF-16.
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        return re.sub("\r\n?", "\n", data.decode(encoding))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise WadatiError(f"{path}, line {line}: not UTF-8. Save the file as UTF-8.") from None


def _describe(path: Path, text: str, problem: ErrorDetails) -> str:
    location = problem["loc"]
    what = " ".join(str(part + 1) if isinstance(part, int) else part for part in location)
    if problem["type"] == "extra_forbidden":
        cause = "no such key here; `wadati recipe show` prints the keys"
    elif problem["type"] == "missing":
        cause = "is missing"
    elif problem["type"] == "string_pattern_mismatch":
        cause = f"{problem['input']!r} must be a word of letters, digits and _ . : + -"
    else:
        cause = problem["msg"].removeprefix("Value error, ")
        if not isinstance(problem["input"], dict):
            cause += f" (it is {problem['input']!r})"
    line = _line_of(text.split("\n"), location)
    return f"{path}{f', line {line}' if line else ''}: {f'{what}: ' if what else ''}{cause}"


def _line_of(lines: list[str], location: tuple[int | str, ...]) -> int | None:
    """TOML parsers keep no positions, so follow the table headers and the key down the text."""
    line, table = 0, ""
    for key, index in zip(location, (*location[1:], None), strict=False):
        if isinstance(key, int):
            continue
        table = f"{table}.{key}".lstrip(".")
        headers = [n for n in range(line, len(lines)) if lines[n].strip().startswith(f"[[{table}]]")]
        if isinstance(index, int) and index < len(headers):
            line = headers[index] + 1
            continue
        for n in range(line, len(lines)):
            if re.match(rf"\s*{re.escape(key)}\s*=", lines[n]):
                return n + 1
            if lines[n].startswith("[["):
                break
        break
    return line or None


def write_recipe(recipe: RecipeSpec) -> str:
    settings = recipe.model_dump(exclude={"direct", "model", "scale", "set", "relation"})
    direct = ", ".join(_inline(one.model_dump(exclude_none=True)) for one in recipe.direct)
    parts = [_GUIDE, f"{_keys(settings)}direct = [{direct}]\n"]
    is_shipped = recipe.model == shipped_model()
    if is_shipped:
        parts.append(f"# Learned numbers, for the events that the sets leave.\n{_keys({'model': SHIPPED})}")
    for scale in recipe.scale:
        candidates = "".join(
            f"    {_inline(one.model_dump(exclude_none=True))},\n" for one in scale.candidates
        )
        parts.append(
            f"[[scale]]\n{_keys(scale.model_dump(exclude={'candidates'}))}candidates = [\n{candidates}]\n"
        )
    for group in recipe.set:
        parts.append(
            f"[[set]]\n{tomli_w.dumps(group.model_dump(exclude={'relation'}, exclude_defaults=True))}"
        )
        parts += (_relation("set.relation", relation) for relation in group.relation)
    parts += (_relation("relation", relation) for relation in recipe.relation)
    if recipe.model and not is_shipped:
        numbers = {key: value for key, value in recipe.model.items() if key != "responses"}
        parts.append(f"# The fitted numbers.\n[model]\n{_keys(numbers)}")
        parts += (f"[[model.responses]]\n{_keys(scale)}" for scale in recipe.model.get("responses", []))
    return "\n".join(parts)


def _relation(table: str, relation: RelationSpec) -> str:
    return f"[[{table}]]\n{_keys(relation.model_dump(exclude_defaults=True))}"


def _keys(table: dict[str, object]) -> str:
    return "".join(f"{key} = {_inline(value)}\n" for key, value in table.items())


def _inline(value: object) -> str:
    """tomli_w would give each element of a list a line of its own."""
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(_keys(value).splitlines())} }}"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").rstrip("\n")

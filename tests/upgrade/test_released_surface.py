"""A program written against any release keeps working: today's surface contains each released one."""

import tomllib

import pytest

from support.surface import RELEASED, describe

RELEASES = {file.stem: tomllib.loads(file.read_text()) for file in sorted(RELEASED.glob("*.toml"))}
# Users count these by position, so they may only grow at the end.
IN_ORDER = {
    "command_arguments",
    "python_arguments",
    "views",
    "function_arguments",
    "function_results",
    "export_columns",
}
NEED_DEFAULTS = {"python_arguments", "function_arguments"}


def breaks(part, released, today):
    """What a user of `released` would miss in `today`, as sentences."""
    if part == "required":
        return [
            f"{name} now requires {item}"
            for name in released["options"]
            for item in today[part].get(name, ())
            if item not in released[part].get(name, ())
        ]
    found = []
    for name, old in released[part].items():
        new = today[part].get(name)
        if new is None:
            found.append(f"{name} is gone")
        elif part not in IN_ORDER:
            found += [f"{name} lacks {item}" for item in old if not any(_holds(each, item) for each in new)]
        elif new[: len(old)] != old:
            found.append(f"{name} must begin with {old}, but is {new}")
        elif part in NEED_DEFAULTS:
            found += [f"{name}: {item} needs a default" for item in new[len(old) :] if " = " not in item]
    return found


def _holds(new, old):
    """A JSON key that was empty in the recording may have something below it now."""
    return new == old or new.startswith((f"{old}.", f"{old}["))


@pytest.fixture(scope="module")
def today(module_db_url, tmp_path_factory):
    return describe(module_db_url, tmp_path_factory.mktemp("surface"))


@pytest.mark.parametrize(("release", "part"), [(name, part) for name in RELEASES for part in RELEASES[name]])
def test_what_was_released_is_still_there(today, release, part):
    assert breaks(part, RELEASES[release], today) == []


def test_every_command_with_json_is_recorded():
    for released in RELEASES.values():
        with_json = {name for name, options in released["options"].items() if "--json" in options}
        assert with_json <= {f"wadati {name}" for name in released["json"]}


@pytest.mark.parametrize(
    ("part", "old", "new", "n_breaks"),
    [
        ("views", ["a int", "b int"], ["a int", "b int", "c int"], 0),
        ("views", ["a int", "b int"], ["a int", "c int", "b int"], 1),
        ("views", ["a int"], ["a text"], 1),
        ("views", ["a int"], None, 1),
        ("function_arguments", ["a int"], ["a int", "b int = 1"], 0),
        ("function_arguments", ["a int"], ["a int", "b int"], 1),
        ("function_arguments", ["a int = 1"], ["a int = 2"], 1),
        ("json", ["n", "warnings"], ["b", "n", "warnings[].count"], 0),
        ("json", ["n"], ["n_events"], 1),
        ("required", [], ["--start"], 1),
    ],
)
def test_only_additions_pass(part, old, new, n_breaks):
    assert len(breaks(part, {"options": {"x": []}, part: {"x": old}}, {part: {"x": new}})) == n_breaks

"""The order of the native crate's modules. It is tested here, since `cargo test` leaves it out."""

import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2] / "crates/maybeset-python/src"
LAYERS = ["errors", "fork", "keys", "readers", "runner", "handle", "classes"]


def code_of(layer):
    """All of a module's files, without their comments."""
    files = [*SOURCE.glob(f"{layer}.rs"), *SOURCE.glob(f"{layer}/**/*.rs")]
    return re.sub(r"//.*", "", "".join(file.read_text(encoding="utf-8") for file in files))


def test_every_module_is_a_layer():
    assert {path.stem for path in SOURCE.iterdir()} == {"lib", *LAYERS}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_from_those_before_it(layer):
    paths = re.findall(r"\b(?:crate|super)::(\{[^;]*|\w+)", code_of(layer))
    named = set(re.findall(r"\w+", " ".join(paths)))
    assert not named & set(LAYERS[LAYERS.index(layer) + 1 :])


def test_only_the_readers_of_foreign_memory_are_unsafe():
    assert [layer for layer in LAYERS if "unsafe" in code_of(layer)] == ["readers"]

"""Every name that a release offered still exists. More may be added."""

import functools
import inspect
import json

import pytest
from released import cases, outline
from released.releases import each, every_release

import fpjax
from fpjax.core.notes.registry import codes
from fpjax.core.status import STATUS_WORDS
from fpjax.files.datafile.schema import ComponentTable
from fpjax.files.lists.screen_file import ScreenFile

DEFAULTS_THAT_MAY_CHANGE = {"model", "--model"}
WORDS = {
    "statuses": lambda: STATUS_WORDS,
    "warning codes": codes,
    "keys of a component": lambda: outline.schema_keys(ComponentTable),
    "keys of a screen file": lambda: outline.schema_keys(ScreenFile),
}

commands, mixture = functools.cache(outline.commands), functools.cache(cases.mixture)


@every_release
def test_public_names(release):
    assert set(release.interface["names"]) <= set(fpjax.__all__)
    assert all(callable(getattr(fpjax, name)) for name in release.interface["names"])
    assert issubclass(fpjax.MissingData, fpjax.InputError)
    assert issubclass(fpjax.InputError, ValueError)


@each(lambda release: release.interface["functions"])
def test_arguments_keep_their_names_places_and_defaults(release, name):
    function = fpjax.Mixture.flash_point if name == "Mixture.flash_point" else getattr(fpjax, name)
    then, now = release.interface["functions"][name], inspect.signature(function).parameters
    takes_options = any(parameter.kind.name == "VAR_KEYWORD" for parameter in now.values())
    for place, (argument, kind, *default) in enumerate(then):
        if kind == "VAR_KEYWORD":
            assert takes_options or set(release.interface["options"]) <= set(now)
            continue
        assert now[argument].kind.name in (kind, "POSITIONAL_OR_KEYWORD")
        assert kind == "KEYWORD_ONLY" or list(now)[place] == argument
        if default and argument not in DEFAULTS_THAT_MAY_CHANGE:
            assert json.loads(json.dumps([now[argument].default])) == default, argument
    required = {key for key, p in now.items() if p.default is p.empty and not p.kind.name.startswith("VAR")}
    assert required <= {argument for argument, _, *default in then if not default}


@every_release
@pytest.mark.usefixtures("among_stored_files")
def test_shared_options_are_taken_and_keep_their_defaults(release):
    defaults = {"split": True, "precision": 64, "pure": "flash-point", "falling_limit": False}
    others = {"model": "dortmund2", "data": "pure.toml", "device": "cpu"}
    assert set(defaults | others) == set(release.interface["options"])
    for options in (others, defaults | others):
        table = fpjax.point({"ethanol": 40, "water": 60}, basis="mass", **options)
        assert (defaults | {"model": "dortmund2"}).items() <= table.attrs["fpjax"]["settings"].items()


@each(lambda release: release.interface["parameters"])
def test_mixture_attributes_and_parameter_fields(release, name):
    assert set(release.interface["mixture"]) <= set(dir(mixture(name)))
    assert set(release.interface["component"]) <= set(dir(mixture(name).components[0]))
    assert set(release.interface["parameters"][name]) <= outline.field_paths(mixture(name).parameters)


@each(lambda release: release.interface["commands"])
def test_flags(release, name):
    then, now = release.interface["commands"][name], commands()[name]
    assert now["arguments"][: len(then["arguments"])] == then["arguments"]
    assert set(now["required"]) <= set(then["required"])
    for flag, takes in then["flags"].items():
        assert now["flags"][flag] == takes or (takes, now["flags"][flag]) == ("one", "many")
    for flag in then.get("defaults", {}).keys() - DEFAULTS_THAT_MAY_CHANGE:
        assert now["defaults"].get(flag) == then["defaults"][flag], flag


@each(lambda release: release.interface["json"])
def test_json_keys(release, name, printed_json):
    assert not set(release.interface["json"][name]) - outline.key_paths(printed_json(name))


@each(lambda release: release.interface.get("words", ()))
def test_no_word_is_renamed_or_removed(release, name):
    assert not set(release.interface["words"][name]) - set(WORDS[name]())

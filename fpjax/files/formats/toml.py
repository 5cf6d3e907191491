"""TOML files, checked against a schema. Every error names the file, the key and the fix."""

import difflib
import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from fpjax.core.errors import InputError
from fpjax.core.notices import inform
from fpjax.files.formats.encoding import as_utf8

Schema = TypeVar("Schema", bound=BaseModel)
Location = tuple[str | int, ...]

MAX_BYTES = 50_000_000
_ERRORS_SHOWN = 5


def read_toml(path: str | PathLike[str], schema: type[Schema]) -> Schema:
    """The file as an instance of `schema`, which should forbid extra keys."""
    text = _read_text(Path(path))
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}{_syntax_hint(text, str(error))}") from None
    return checked(content, schema, str(path))


def checked(content: Mapping[str, Any], schema: type[Schema], origin: str) -> Schema:
    """`content` as an instance of `schema`, or an InputError that names `origin` and the keys at fault."""
    try:
        return schema.model_validate(content)
    except ValidationError as failure:
        # A mistyped key also shows as a missing one; the suggestion is the more useful message.
        errors = sorted(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        lines = list(dict.fromkeys(_explain(error, content, schema) for error in errors))
        more = f"; and {len(lines) - _ERRORS_SHOWN} more" if len(lines) > _ERRORS_SHOWN else ""
        raise InputError(f"{origin}: {'; '.join(lines[:_ERRORS_SHOWN])}{more}") from None


def key_path(location: Location) -> str:
    """`components."ethyl acetate".antoine` or `pairs[2].alpha`, counting from 1."""
    parts = (
        f"[{key + 1}]"
        if isinstance(key, int)
        else "." + (key if re.fullmatch(r"[\w-]+", key) else json.dumps(key, ensure_ascii=False))
        for key in location
    )
    return "".join(parts).removeprefix(".")


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path} is over {MAX_BYTES // 10**6} MB, the limit for a TOML file; split it")
    utf8, guess = as_utf8(content, str(path))
    if guess:
        inform(f"{path} is not UTF-8, and was read as {guess}")
    # TOML knows neither the bare returns of old Mac editors nor the no-break spaces of text pasted from a page.
    return re.sub(r"\r\n?", "\n", utf8.decode()).replace("\xa0", " ").removeprefix("\ufeff")


def _syntax_hint(text: str, message: str) -> str:
    found = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(found[1]) - 1] if found else ""
    if re.search("[“”‘’]", line):
        return '; use straight quotes (")'
    if re.search(r"=\s*-?\d+,\d", line):
        return "; numbers take a decimal point"
    if re.search("[−–]\\d", line):
        return "; use a plain hyphen for minus"
    if re.match(r"\s*\[[^\"']*[ ,(]", line):
        return '; put the name in quotes, as in [components."ethyl acetate"]'
    return ""


def _explain(error: Mapping[str, Any], content: Any, schema: type[BaseModel]) -> str:
    location = _in_file(error["loc"], content)
    if error["type"] == "extra_forbidden":
        return f"unknown key {key_path(location)}{_suggestion(str(location[-1]), _keys_at(schema, location[:-1]))}"
    if error["type"] == "missing":
        return f"{key_path((*location, error['loc'][-1]))} is required"
    message = error["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if error["type"] in ("model_type", "dict_type"):
        message = "should be a table"
    if error["type"] == "list_type" and isinstance(error["input"], Mapping):
        message = f"should be a list; write each as [[{key_path(location)}]]"
    if error["type"] != "value_error" and isinstance(error["input"], str | int | float):
        message += f", not {error['input']!r}"
    return f"{key_path(location)}: {message}" if location else message


def _in_file(location: Location, content: Any) -> Location:
    """The steps of `location` that exist in the file: pydantic adds others, for the members of a union."""
    steps = []
    for key in location:
        in_list = isinstance(content, list) and isinstance(key, int) and key < len(content)
        if in_list or (isinstance(content, Mapping) and key in content):
            steps.append(key)
            content = content[key]
    return tuple(steps)


def _keys_at(annotation: Any, location: Location) -> Iterator[str]:
    if isinstance(annotation, type) and get_origin(annotation) is None and issubclass(annotation, BaseModel):
        fields = {field.alias or name: field.annotation for name, field in annotation.model_fields.items()}
        if location:
            yield from _keys_at(fields.get(str(location[0])), location[1:])
        else:
            yield from fields
    elif get_origin(annotation) in (list, dict):
        if location:
            yield from _keys_at(get_args(annotation)[-1], location[1:])
    else:
        for member in get_args(annotation):
            yield from _keys_at(member, location)


def _suggestion(key: str, known: Iterator[str]) -> str:
    keys = {name.lower(): name for name in known}
    longer = [name for name in keys if len(key) > 2 and name.startswith(key.lower())]
    close = longer[:1] or difflib.get_close_matches(key.lower(), keys, n=1)
    return f" (did you mean {keys[close[0]]}?)" if close else f" (known keys: {', '.join(keys.values())})"

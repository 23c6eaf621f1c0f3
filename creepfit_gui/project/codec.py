"""Dataclasses to JSON values and back, checked against their annotations."""

import base64
import dataclasses
import math
import types
import typing
import zlib
from collections.abc import Collection, Mapping
from enum import Enum
from functools import cache
from typing import Any, Literal

import numpy as np

from creepfit_gui.core.cache import Cache
from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.messages import Message, OptionPart, options_in
from creepfit_gui.reading.options import ReadOptions

_LISTED = 2000
"""The size up to which arrays are written as plain numbers, for people to read."""
_MAX_UNPACKED = 4 << 30
_NOT_FINITE = ("inf", "-inf", "nan")
DECODING_FAULTS = (TypeError, ValueError, LookupError, AttributeError, ArithmeticError, zlib.error)


class Mismatch(ValueError):
    """The error for JSON that is not what the annotations ask for."""


class NewerFormat(Exception):
    """The error for JSON that holds something that this version does not know, such as a field."""


def refuse_unknown_fields(fields: Mapping[str, Any], known: Collection[str], place: str) -> None:
    if not isinstance(fields, Mapping):
        raise Mismatch(f"{place} should hold names with values")
    for name in fields:
        if name not in known:
            raise NewerFormat(f"the field '{name[:40]}' in {place}")


def encode(value: Any, leave_out: tuple[str, ...] = ()) -> Any:
    if isinstance(value, ReadOptions):
        return value.to_json()
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Message):
        return {"parts": encode(value.parts)} if options_in(value) else str(value)
    if dataclasses.is_dataclass(value):
        kind: type = type(value)
        names = [name for name in _saved_fields(kind) if name not in leave_out]
        return {name: encode(getattr(value, name)) for name in names}
    if isinstance(value, np.ndarray):
        return _encode_array(value)
    if isinstance(value, bytes):
        return _pack(value)
    if isinstance(value, Mapping):
        return {encode(key): encode(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value


def _encode_array(array: np.ndarray) -> Any:
    if array.dtype == bool:
        return {"size": array.size, "true_at": np.flatnonzero(array).tolist()}
    if array.ndim == 1 and array.size <= _LISTED:
        return encode(array.tolist())
    return {"shape": list(array.shape), "float64": _pack(array.astype("<f8").tobytes())}


def _pack(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content, 1)).decode("ascii")


def _unpack(text: str) -> bytes:
    inflater = zlib.decompressobj()
    content = inflater.decompress(base64.b64decode(text, validate=True), _MAX_UNPACKED)
    if not inflater.eof:
        raise ValueError("packed data are cut short")
    return content


@cache
def _saved_fields(kind: type) -> dict[str, Any]:
    """The type of each field that is saved."""
    hints = typing.get_type_hints(kind)
    return {f.name: hints[f.name] for f in dataclasses.fields(kind) if hints[f.name] is not Cache}


def decode(kind: Any, value: Any, place: str) -> Any:
    """A JSON value as the type `kind`. `place` is where it stands in the file, for the message."""
    try:
        if typing.get_origin(kind) is None:
            return _decode_class(kind, value, place)
        return _decode_generic(kind, value, place)
    except Mismatch:
        raise
    except DECODING_FAULTS as cause:
        raise Mismatch(f"{place} is not valid ({cause})") from cause


def _decode_class(kind: Any, value: Any, place: str) -> Any:
    if kind is ReadOptions:
        return _decode_read_options(value, place)
    if kind is Conditions:
        refuse_unknown_fields(value, CONDITIONS, place)
        return Conditions(**value)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        types_of = _saved_fields(kind)
        refuse_unknown_fields(value, types_of, place)
        return kind(**{k: decode(types_of[k], v, f"{place}.{k}") for k, v in value.items()})
    if issubclass(kind, Enum):
        return kind(value)
    if kind is bytes:
        return _unpack(value)
    if kind is str and isinstance(value, dict):
        return Message(*decode(tuple[str | OptionPart, ...], value["parts"], place))
    if kind is float and (type(value) in (int, float) or value in _NOT_FINITE):
        return float(value)
    if type(value) is kind:
        return value
    raise _cannot_be(value)


def _decode_read_options(value: Any, place: str) -> ReadOptions:
    names = [field.name for field in dataclasses.fields(ReadOptions)]
    refuse_unknown_fields(value, [*names, *CONDITIONS], place)
    return ReadOptions.from_json(value)


def _decode_generic(kind: Any, value: Any, place: str) -> Any:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return _decode_union(arguments, value, place)
    if origin is np.ndarray or getattr(origin, "__name__", "") == "NDArray":
        return _decode_array(value)
    if origin is Mapping:
        key_kind, item_kind = arguments
        return {
            decode(key_kind, key, place): decode(item_kind, item, f"{place}.{key}")
            for key, item in value.items()
        }
    if origin is tuple and isinstance(value, list):
        kinds = arguments[:1] * len(value) if arguments[-1] is Ellipsis else arguments
        pairs = enumerate(zip(kinds, value, strict=True))
        return tuple(decode(item_kind, item, f"{place}[{k}]") for k, (item_kind, item) in pairs)
    if origin is Literal and value in arguments:
        return value
    raise _cannot_be(value)


def _decode_union(members: tuple[Any, ...], value: Any, place: str) -> Any:
    """The value as the first member type that it fits. If none does, raise the first's fault."""
    faults = []
    for member in members:
        try:
            return decode(member, value, place)
        except Mismatch as fault:
            faults.append(fault)
    raise faults[0]


def _decode_array(value: Any) -> np.ndarray:
    if isinstance(value, list):
        return np.array([float(number) for number in value])
    if "true_at" in value:
        if value["size"] > _MAX_UNPACKED // 8:
            raise ValueError("it is too long")
        array = np.zeros(value["size"], dtype=bool)
        array[np.array(value["true_at"], dtype=np.intp)] = True
        return array
    return np.frombuffer(_unpack(value["float64"]), dtype="<f8").reshape(value["shape"])


def _cannot_be(value: Any) -> ValueError:
    return ValueError(f"it cannot be {str(value)[:40]}")

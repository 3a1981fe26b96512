"""Converting between a result's classes and its JSON, which have the same shape.

Each field of a dataclass or a named tuple is a key. A class may add two methods:

- `_derived` gives keys that follow from the others. They are written, and not read back.
- `_fields_in`, a class method, finds the fields in a document that is laid out differently.
"""

import dataclasses
import functools
from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from typing import TYPE_CHECKING, Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from dfc_model.basics.errors import InputError
from dfc_model.basics.estimate import Estimate
from dfc_model.basics.message import Message
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import Parameters

if TYPE_CHECKING:
    import cattrs

T = TypeVar("T")
_KEY = "key"
NOT_STORED = {_KEY: None}
"""The metadata of a field that is no key of the JSON."""


def stored_as(key: str) -> dict[str, str]:
    """Return the metadata of a field whose key has another name."""
    return {_KEY: key}


def unstored_fields(kind: Any) -> list[str]:
    return [each.name for each in dataclasses.fields(kind) if each.metadata == NOT_STORED]


def to_plain(value: object) -> Any:
    """Return a value as JSON's own types. An iterator is kept, to be written as it goes."""
    return _converter().unstructure(value)


def from_plain(content: object, kind: type[T]) -> T:
    """Return the value that `to_plain` gave this for, or an error that names the damaged key."""
    import cattrs

    try:
        return _converter().structure(content, kind)
    except Exception as error:
        first, *_ = cattrs.transform_error(error, format_exception=_in_words)
        cause, _, place = first.rpartition(" @ $")
        raise InputError(f"{place.lstrip('.') or 'its content'} {cause}") from None


def require_shape(name: str, array: Any, *shape: int) -> None:
    """Refuse a document whose array does not fit its road."""
    if np.shape(array) != shape:
        raise InputError(f"its {name} should have {' × '.join(map(str, shape))} values")


def _in_words(error: BaseException, _: type | None) -> str:
    if isinstance(error, InputError):
        return f"is damaged: {Message.of(error).plain}"
    return f"is damaged: {error} is missing" if isinstance(error, KeyError) else "is damaged"


@functools.cache
def _converter() -> "cattrs.Converter":
    import cattrs  # A command that saves nothing need not wait for this import.

    converter = cattrs.Converter(unstruct_collection_overrides={tuple: list})
    converter.register_unstructure_hook_factory(_is_record, _writer)
    converter.register_structure_hook_factory(_is_record, _reader)
    converter.register_unstructure_hook(Parameters, Parameters.to_dict)
    converter.register_structure_hook(Parameters, lambda values, _: read_fields(values))
    converter.register_structure_hook(Estimate, _estimate)
    converter.register_unstructure_hook_func(_is_array, _listed)
    converter.register_structure_hook_func(_is_array, _array)
    converter.register_structure_hook_func(lambda kind: kind in (str, bool), _as_it_is)
    # A whole number stays an int, such as a length among the values of a sweep.
    converter.register_structure_hook(int | float, lambda value, _: value + 0)
    converter.register_unstructure_hook_func(lambda kind: kind is Message, str)
    return converter


def _is_record(kind: Any) -> bool:
    is_record = dataclasses.is_dataclass(kind) or hasattr(kind, "_fields")
    return isinstance(kind, type) and is_record and kind is not Parameters


def _keys(kind: Any) -> Mapping[str, str]:
    """Return the key of each stored field."""
    if not dataclasses.is_dataclass(kind):
        return {name: name for name in kind._fields}
    keys = {each.name: each.metadata.get(_KEY, each.name) for each in dataclasses.fields(kind)}
    return {name: key for name, key in keys.items() if key}


def _writer(kind: Any) -> Callable[[Any], dict[str, Any]]:
    keys = _keys(kind)

    def write(record: Any) -> dict[str, Any]:
        values = {key: getattr(record, name) for name, key in keys.items()}
        values |= record._derived() if hasattr(kind, "_derived") else {}
        return {key: _written(value) for key, value in values.items()}

    return write


def _written(value: Any) -> Any:
    if isinstance(value, Enum):
        return value.value
    return value if isinstance(value, Iterator) else to_plain(value)


def _reader(kind: Any) -> Callable[[Any, Any], Any]:
    """Return the function that makes a record. A field with a default may be missing."""
    import cattrs

    hints = get_type_hints(kind)
    # cattrs reads dataclasses, so a named tuple is read as a dataclass with its fields.
    shape = kind
    if not dataclasses.is_dataclass(kind):
        defaults = {name: dataclasses.field(default=v) for name, v in kind._field_defaults.items()}
        fields = [(name, hints[name], defaults.get(name, dataclasses.field())) for name in hints]
        shape = dataclasses.make_dataclass(kind.__name__, fields, frozen=True)
    overrides: dict[str, Any] = {
        name: cattrs.override(rename=key, struct_hook=_messages if "warnings" in name else None)
        for name, key in _keys(kind).items()
    }
    if shape is kind:  # `_fields_in` gives these ready-made, if at all.
        taken = cattrs.override(struct_hook=lambda value, _: value)
        overrides |= dict.fromkeys(unstored_fields(kind), taken)

    @functools.cache
    def read() -> Callable[[Any, Any], Any]:  # It is made late, since a class may contain itself.
        return cattrs.gen.make_dict_structure_fn(shape, _converter(), **overrides)

    def reader(content: Any, _: Any) -> Any:
        if isinstance(content, kind):
            return content
        record = read()(kind._fields_in(content) if hasattr(kind, "_fields_in") else content, shape)
        return record if shape is kind else kind(**vars(record))

    return reader


def _estimate(content: Any, _: Any) -> Estimate:
    values = (content["mean"], content["stderr"])
    return Estimate(*(None if value is None else float(value) for value in values))


def _messages(texts: Any, _: Any) -> tuple[str, ...]:
    """Return stored warnings. They are our own text, so their backticks do mark arguments."""
    texts = _as_it_is(texts, list)
    return tuple(Message(text.replace("{", "{{").replace("}", "}}")) for text in texts)


def _as_it_is(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise TypeError
    return value


def _is_array(kind: Any) -> bool:
    return (get_origin(kind) or kind) is np.ndarray


def _listed(array: Any) -> Any:
    """Return an array as lists, with None for NaN."""
    if array.dtype.kind == "f" and np.isnan(array).any():
        is_undefined = np.isnan(array)
        array = array.astype(object)
        array[is_undefined] = None
    return array.tolist()


def _array(values: Any, kind: Any) -> Any:
    if isinstance(values, np.ndarray):
        return values
    (scalar,) = get_args(get_args(kind)[1])
    is_whole = get_origin(scalar) is np.integer
    return np.array(_as_it_is(values, list), np.int64 if is_whole else scalar)

"""Opening a result's JSON. What comes out has today's schema, whichever release wrote it."""

from pathlib import Path
from typing import Any

from dfc_model.basics.errors import InputError, located_in
from dfc_model.storage.documents import restore_seed
from dfc_model.storage.files import parse_json
from dfc_model.storage.upgrade.documents import kind_of, upgraded


def opened_document(path: Path, text: str) -> dict[str, Any]:
    """Return the document in the `text` of a file."""
    content = parse_json(path, text)
    if not isinstance(content, dict) or not content.keys() & {"parameters", "claims"}:
        raise InputError(f"{path} is not a dfc-tui result: it has no parameters")
    restore_seed(content, path)
    with located_in(str(path)):
        try:
            return upgraded(content) | {"kind": kind_of(content)}
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"it is damaged: {error} is missing") from None
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
            raise InputError(f"it is damaged: it is no result of {kind_of(content)}") from None

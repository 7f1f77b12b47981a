"""What differs between two stored inputs, or two results."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from app.schema.words.refusals import Keys, join_path


class Difference(NamedTuple):
    path: str
    before: Any
    after: Any


def differences(before: Any, after: Any, keys: Keys = ()) -> Iterator[Difference]:
    """Of JSON data, in the order of `after`. What is absent counts as null.

    Lists are compared by position. A part that only one side has is one difference, and holds the whole part.
    """
    if before == after:
        return
    if isinstance(before, dict) and isinstance(after, dict):
        for key in after | before:
            yield from differences(before.get(key), after.get(key), (*keys, key))
    elif isinstance(before, list) and isinstance(after, list):
        for place, (old, new) in enumerate(zip_longest(before, after)):
            yield from differences(old, new, (*keys, place))
    else:
        yield Difference(join_path(keys), before, after)

"""What rounding leaves of an amount that is zero, such as the NPV at break-even, is reported as zero."""

from collections.abc import Iterator
from typing import Any

from app.reports.content.titles import Naming
from app.schema.declaring.results import Json
from app.schema.words.refusals import Keys

# Of the smallest amount given. Not of the largest, which may be a vast threshold that stands for "never".
_SHARE = 1e-10


def _amounts(naming: Naming, keys: Keys, value: Any) -> Iterator[float]:
    if isinstance(value, dict):
        for name, part in value.items():
            yield from _amounts(naming, (*keys, name), part)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for item in value:
            yield from _amounts(naming, (*keys, 0), item)
    elif naming.format((*keys, 0) if isinstance(value, list) else keys) == "money":
        own = value if isinstance(value, list) else [value]
        yield from (abs(amount) for amount in own if amount and isinstance(amount, float))


def without_dust(request: Naming, results: Naming, result: Json) -> Json:
    dust = _SHARE * min(_amounts(request, (), request.given), default=0)

    def swept(keys: Keys, value: Any, holder: Json) -> Any:
        if isinstance(value, dict):
            return {name: swept((*keys, name), part, value) for name, part in value.items()}
        if isinstance(value, list):
            return [swept((*keys, index), item, holder) for index, item in enumerate(value)]
        is_tiny = isinstance(value, float) and 0 < abs(value) < dust
        return 0.0 if is_tiny and results.reader(keys)(value, holder).format == "money" else value

    return {name: swept((name,), part, result) for name, part in result.items()} if dust else result

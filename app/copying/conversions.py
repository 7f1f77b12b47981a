"""How a stored request serves in place of another sort, as a `demand` case does for a portfolio's contract."""

from collections.abc import Callable
from dataclasses import dataclass

from app.analyses.subject import Analysis
from app.kinds.shared.contract import Contract
from app.schema.declaring.results import Json
from app.schema.fields.model import Model


@dataclass(frozen=True)
class Conversion:
    """From any subclass of `source` to any of `target`. Of what `convert` gives, the target keeps its own fields.

    `needs` are fields that the caller must give if the target has them and the source does not, since their
    defaults would decide the answer unseen.
    """

    source: type[Model]
    target: type[Model]
    convert: Callable[[Json], Json] = dict
    needs: tuple[str, ...] = ()


CONVERSIONS = [
    Conversion(Contract, Contract, needs=("demand",)),
    Conversion(Analysis, Analysis),
]

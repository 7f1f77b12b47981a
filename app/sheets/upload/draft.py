"""The request as far as it is known, and where in the file each part of it came from."""

from dataclasses import dataclass, field
from typing import Any

from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json
from app.schema.words.refusals import Keys, join_path
from app.sheets.query.options import Query
from app.sheets.query.parameters import placed
from app.sheets.tables.log import UploadLog
from app.sheets.upload.targets import Target, held_at, nearest


@dataclass
class Draft:
    kind: AnyKind  # whose request this is: in an analysis, the kind analysed
    data: Json
    prefix: str  # `input.` in an analysis
    query: Query
    log: UploadLog = field(default_factory=UploadLog)
    origins: dict[Keys, tuple[int, list[int]]] = field(default_factory=dict)  # a field's column and rows

    def set(self, keys: Keys, value: object) -> None:
        self.data = placed(self.kind.request, self.data, keys, value)

    def held(self, keys: Keys | None) -> Any:
        return held_at(self.data, keys)

    def path(self, keys: Keys) -> str:
        return self.prefix + join_path(keys)

    def beside(self, target: Target, name: str) -> Keys | None:
        """The field so named that governs a series, if there is one."""
        return nearest(self.kind.request, target.keys, name)

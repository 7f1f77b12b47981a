"""Makes a request from a file: its table fills the series, and JSON and parameters give the rest."""

from dataclasses import dataclass, replace
from typing import Any

from app.catalog import kinds
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json
from app.schema.fields.limits import Limits
from app.schema.words.general_refusals import WRONG_TYPE
from app.schema.words.refusals import Fault, InputError, Keys, Refusal, join_path, show, split_path
from app.schema.words.text import Text
from app.sheets.query.declared import subject_of
from app.sheets.query.options import Query
from app.sheets.query.parameters import with_parameters
from app.sheets.tables.log import UploadLog
from app.sheets.upload.draft import Draft
from app.sheets.upload.reading import Reading
from app.sheets.upload.targets import held_at, targets_of

_FOR_A_CELL = Refusal(
    "only_for_a_cell",
    "is for a cell. Upload the file, then ask /v1/cases/{{id}}/value.",
    '{field}은(는) 셀에서 값을 불러올 때만 씁니다. 파일을 올린 뒤 "/v1/cases/{{id}}/value"로 조회하십시오.',
)
_NOTHING_TO_FILL = Refusal(
    "kind_takes_no_series",
    "has nothing to fill: this {kind} request takes no series. Post it as JSON, or list its parts first.",
    '"{kind}" 분석에는 {field}(으)로 채울 항목이 없습니다. JSON으로 보내거나 구성 항목을 먼저 입력하십시오.',
)
_AN_OBJECT = Text("Send a JSON object of the other fields.", "나머지 항목을 JSON 객체로 보내십시오.")
_READ_FROM = Text("It was read from {cells}.", "{cells}에서 읽은 값입니다.")
_SEE = Text("See {cell}.", "{cell}을 확인하십시오.")
_NOT_HEADED = Text(
    "The file has no values headed {header}; column.{path} names another header.",
    '파일에 {header} 머리글이 붙은 값이 없습니다. 머리글이 다르면 "column.{path}"(으)로 지정하십시오.',
)


@dataclass
class Upload:
    kind: AnyKind
    outer: Json | None  # the analysis that holds the request, if any
    reading: Reading
    data: Json

    @property
    def log(self) -> UploadLog:
        return self.reading.draft.log

    @property
    def size(self) -> int:
        """About how many bytes the values read would take as JSON."""
        return 10 * sum(len(rows) for _, rows in self.reading.draft.origins.values())

    def read(self, raw: bytes) -> None:
        """After a refusal, `data` is the request as far as it is known."""
        try:
            self.reading.read(raw)
        except InputError as error:
            self._assemble(is_draft=True)
            raise self.kind.titles(self.data).of_error(error) from None
        self._assemble(is_draft=False)

    def _assemble(self, *, is_draft: bool) -> None:
        draft = self.reading.draft
        data = (
            draft.data
            if self.outer is None
            else {"unit": draft.data.get("unit")} | self.outer | {"input": draft.data}
        )
        self.data = with_parameters(self.kind.request, data, draft.query, draft=is_draft)

    def located(self, error: InputError) -> InputError:
        """The kind's own refusal, with the cells that each fault came from."""

        def with_origin(fault: Fault) -> Fault:
            origin = self._origin(fault.keys)
            return replace(fault, reason=fault.reason + origin) if origin else fault

        return error.each(with_origin)

    def _origin(self, keys: Keys) -> Text | None:
        origins, table = self.reading.draft.origins, self.reading.table
        if table is None:
            return None
        if source := self.log.sources.get(join_path(keys)):
            return _READ_FROM.fill(cells=table.sheet.where(source.cells))
        for depth, key in enumerate(keys):
            for whole in (keys[:depth], (*keys[:depth], "*", *keys[depth + 1 :])):
                column, rows = origins.get(whole, (0, []))
                if isinstance(key, int) and key < len(rows):
                    return _SEE.fill(cell=table.sheet.where(table.sheet.cell(rows[key], column)))
        for target in self.reading.targets:
            if split_path(target.path) == keys and held_at(self.data, keys) is None:
                header = Text(f"{target.name} or {target.title.ko}", f'"{target.title.ko}"')
                return _NOT_HEADED.fill(header=target.pattern if target.named else header, path=target.path)
        return None


def prepare_upload(kind: AnyKind, given: Any, query: Query, limits: Limits) -> Upload:
    """All that needs no file."""
    if not isinstance(given, dict):
        raise InputError("request", WRONG_TYPE(value=show(given), mend=_AN_OBJECT))
    if "field" in query.options:
        raise InputError("field", _FOR_A_CELL())
    data = with_parameters(kind.request, given, query, draft=True)
    if subject_of(kind.request, data.get("kind")):
        own = data.get("input")
        draft, outer = (
            Draft(kinds()[data["kind"]], own if isinstance(own, dict) else {}, "input.", query),
            data,
        )
    else:
        draft, outer = Draft(kind, data, "", query), None
    if not (targets := targets_of(draft.kind.request, draft.data, draft.prefix)):
        raise InputError("file", _NOTHING_TO_FILL(kind=draft.kind.name))
    return Upload(kind, outer, Reading(draft, targets, limits), data)


def read_upload(kind: AnyKind, raw: bytes, given: Any, query: Query, limits: Limits) -> Upload:
    """The file's series replace those of `given`, and the query's fields apply on top of both."""
    upload = prepare_upload(kind, given, query, limits)
    upload.read(raw)
    return upload

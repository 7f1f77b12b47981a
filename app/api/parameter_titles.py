"""Korean titles for what a refusal may blame that is no field of a kind: parameters, headers and parts."""

from dataclasses import replace

from app.schema.words.refusals import Fault, join_path

_TITLES = {
    "file": "파일",
    "request": "요청",
    "sheet": "시트(sheet)",
    "field": "결과 항목(field)",
    "table": "표(table)",
    "decimal": "소수점 기호(decimal)",
    "on_error": "오류 표시 방식(on_error)",
    "lang": "언어(lang)",
    "kind": "분석 종류(kind)",
    "status": "상태(status)",
    "limit": "조회 건수(limit)",
    "cursor": "다음 쪽 위치(cursor)",
    "expires_in": "유효 기간(expires_in)",
    "Idempotency-Key": "Idempotency-Key 헤더",
}


def titled(fault: Fault) -> Fault:
    return replace(fault, title=fault.title or _TITLES.get(join_path(fault.keys)))

"""Korean titles for what a refusal may blame that is no field of a kind: parameters, headers and parts."""

from dataclasses import replace

from app.schema.words import glossary
from app.schema.words.refusals import Fault

_TITLES = {
    "file": "파일",
    "request": "요청",
    "sheet": "시트(sheet)",
    "only": "읽을 범위(only)",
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
    "scope": "링크 범위(scope)",
    "name": f"{glossary.NAME.ko}(name)",
    "reference": f"{glossary.REFERENCE.ko}(reference)",
    "q": "검색어(q)",
    "author": "작성자(author)",
    "created_after": "조회 시작 시각(created_after)",
    "created_before": "조회 종료 시각(created_before)",
    "from": "비교할 분석(from)",
    "based_on": "바탕이 된 분석(based_on)",
    "X-Author": "X-Author 헤더",
    "Idempotency-Key": "Idempotency-Key 헤더",
}


def titled(fault: Fault) -> Fault:
    names = [key for key in fault.keys if isinstance(key, str)]  # an item of a list takes the list's title
    return replace(fault, title=fault.title or _TITLES.get(".".join(names)))

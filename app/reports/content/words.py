"""The words of reports that belong to no kind."""

from app.schema.words import glossary
from app.schema.words.text import Text

WORDS = {
    "queued": Text(
        "This case is waiting for a worker. There is no result yet.",
        "계산을 기다리고 있습니다. 아직 결과가 없습니다.",
    ),
    "running": Text(
        "This case is running and is {progress:.0%} done. There is no result yet.",
        "계산 중이며 {progress:.0%} 진행되었습니다. 아직 결과가 없습니다.",
    ),
    "failed": Text("This case failed, so it has no result.", "계산에 실패하여 결과가 없습니다."),
    "cancelled": Text("This case was cancelled, so it has no result.", "계산이 취소되어 결과가 없습니다."),
    "succeeded": Text(
        "The result stored by version {version} is given in full below. This version cannot summarise or chart it.",
        "{version} 버전에서 저장한 결과를 아래에 그대로 싣습니다. 현재 버전에서는 요약과 차트를 만들 수 없습니다.",
    ),
    "answer": Text("Answer", "결론"),
    "figures": Text("Key figures", "주요 지표"),
    "summary": Text("Summary", "요약"),
    "charts": Text("Charts", "차트"),
    "results": Text("Results", "상세 결과"),
    "warnings": Text("Warnings", "유의 사항"),
    "decisive_warnings": Text("What could change the decision", "결정에 영향을 줄 수 있는 사항"),
    "other_warnings": Text("Other warnings", "그 밖의 유의 사항"),
    "beware": Text("What to beware of", "유의할 점"),
    "more_alike": Text(
        "({count:,} more like this in the full report.)", "(같은 종류 {count:,}건은 전체 보고서에 있습니다.)"
    ),
    "in_full_report": Text("See also, in the full report", "전체 보고서에서 함께 볼 사항"),
    "assumptions": Text("Assumptions and limits", "주요 가정과 한계"),
    "brief_subtitle": Text("{kind}: brief", "{kind} 요약 보고"),
    "brief_of": Text(
        "Case {id}, computed by pppval {version}. Its full report has every input, result and source.",
        "분석 번호 {id}, 계산 엔진 pppval {version}. 모든 입력값과 결과, 출처는 전체 보고서에 있습니다.",
    ),
    "reworded": Text(
        "(As this version describes it. The English report has the words of version {version}.)",
        "(현재 버전의 설명입니다. 계산 당시인 {version} 버전의 설명은 영문 보고서에 있습니다.)",
    ),
    "fewer_checks": Text(
        "Version 1.0.0 valued this case, and warned of less than this version does. Before deciding on it, value "
        "it again and read the warnings.",
        "이 분석은 1.0.0 버전으로 계산되어 현재 버전보다 점검 항목이 적습니다. 결정에 쓰기 전에 다시 계산하여 "
        "유의 사항을 확인하십시오.",
    ),
    "notes": Text("How far to trust this", "해석상의 한계"),
    "inputs": glossary.INPUTS,
    "upload": Text("How the file was read", "파일을 읽은 방법"),
    "method": Text("Method and sources", "방법과 출처"),
    "reference": glossary.REFERENCE,
    "unit": glossary.UNIT,
    "date": Text("Date", "일시"),
    "status": glossary.STATUS,
    "author": Text("Author", "작성자"),
    "locked": Text("Locked as submitted", "제출 확정"),
    "based_on": Text("Built from", "원본 분석"),
    "and_more": Text("and {count:,} more", "외 {count:,}건"),
    "differences": Text("What differs from the earlier case", "이전 분석과 달라진 점"),
    "compared_with": Text("Earlier case", "이전 분석"),
    "its_answer": Text("Its answer", "이전 분석의 결론"),
    "new_warnings": Text("New warnings", "새로 생긴 유의 사항"),
    "gone_warnings": Text("Warnings now gone", "없어진 유의 사항"),
    "changed_inputs": Text("Inputs that differ", "달라진 입력값"),
    "changed_results": Text("Results that differ", "달라진 결과"),
    "same_inputs": Text("The inputs are the same.", "입력값은 같습니다."),
    "same_results": Text("The results are the same.", "결과는 같습니다."),
    "item": glossary.ITEM,
    "before": Text("Earlier", "이전"),
    "after": Text("This case", "이번"),
    "change": Text("Change", "차이"),
    "row_count": Text("{count:,} rows", "{count:,}행"),
    "values_differ": Text("{count:,} differ", "{count:,}곳 다름"),
    "many_differ": Text("{count:,} or more differ", "{count:,}곳 이상 다름"),
    "more_differences": Text(
        "Only {shown:,} differences are listed. Each case's own report has the rest.",
        "달라진 값 중 {shown:,}개만 실었습니다. 나머지는 각 분석의 보고서에서 확인하십시오.",
    ),
    "question": Text("Question", "질문"),
    "model": glossary.MODEL,
    "prices": glossary.PRICES,
    "source": Text("Source", "출처"),
    "subject": Text("Model analysed", "분석 대상 모형"),
    "subject_source": Text("Its source", "분석 대상의 출처"),
    "engine": Text("Computed by", "계산 엔진"),
    "case": Text("Case", "분석 번호"),
    "sheet": Text("Sheet", "시트"),
    "encoding": Text("Encoding", "인코딩"),
    "field": glossary.FIELD,
    "header": Text("Header in the file", "파일의 머리글"),
    "cells": Text("Cells", "셀 범위"),
    "note": Text("Note", "비고"),
    "skipped": Text("Cells skipped", "건너뛴 셀"),
    "reason": Text("Reason", "사유"),
    "amounts_in": Text("Amounts in {unit}", "금액 단위: {unit}"),
    "continued": Text("{title} (continued)", "{title} (계속)"),
    "cut": Text("The first {shown:,} of {length:,} rows.", "전체 {length:,}행 중 처음 {shown:,}행입니다."),
    "zeros": Text("Zero in every row, and left out: {titles}.", "모든 행이 0이어서 뺀 열: {titles}."),
    "narrowed": Text(
        "The first {shown:,} of {length:,} columns.", "전체 {length:,}열 중 처음 {shown:,}열입니다."
    ),
    "more_tables": Text("Tables not shown here: {titles}.", "여기에 싣지 않은 표: {titles}."),
    "laid_out": Text(
        "The sections above are drawn from the result's other tables.",
        "그 밖의 결과표는 앞의 각 절에 간추려 실었습니다.",
    ),
    "all_in_csv": Text("The CSV file has them all.", "전체는 CSV 파일에 있습니다."),
    "all_in_workbook": Text("The workbook has them all.", "전체는 엑셀 파일에 있습니다."),
    "all_in_case": Text("The case's JSON has them all.", "전체는 저장된 분석의 JSON에 있습니다."),
    "thinned": Text("Only part of the data is drawn.", "자료의 일부만 그렸습니다."),
    "undrawn": Text("This chart could not be drawn: {title}.", "차트를 그리지 못했습니다: {title}."),
    "right_axis": Text("right axis", "오른쪽 축"),
    "chart_described": Text(
        "Chart: {title}. Across: {x}. Up: {y}.", "차트: {title}. 가로축: {x}. 세로축: {y}."
    ),
    "brief": Text("Brief", "요약 보고"),
    "full_report": Text("Full report", "전체 보고서"),
    "word_file": Text("Word file", "워드 파일"),
    "model_file": Text("Live model (Excel)", "수식 재무모델(엑셀)"),
    "workbook": glossary.EXCEL_WORKBOOK,
    "other_language": glossary.OTHER_LANGUAGE,
}

# By its code, why a case failed under 1.0.0, which kept the reason in English alone.
FAILURES = {
    "invalid_input": "입력값을 계산할 수 없습니다. 같은 입력으로 다시 실행하면 고칠 항목을 알려 드립니다.",
    "overflow": "금액이 너무 커져 계산할 수 없었습니다. 비율이나 변동성을 낮추어 다시 실행하십시오.",
    "out_of_memory": "메모리가 부족했습니다. 규모를 줄여 다시 실행하십시오.",
    "workers_lost": "계산 프로세스가 모두 멈췄습니다. 다시 실행하십시오.",
    "internal_error": "서비스 내부 오류입니다. 다시 실행해도 실패하면 운영 담당자에게 알리십시오.",
}

"""Words that formulas show, by the names that formulas know them by; and words that several sheets share."""

from app.schema.words.text import UNDEFINED, Text, same

WORDS = {
    "NONE": same("–"),
    "UNDEFINED": UNDEFINED,
    "OK": Text("OK", "정상"),
    "FAILED": Text("FAILED", "오류"),
    "STALE": Text("STALE", "재산정 필요"),
    "DIFFERS": Text("Not as stored", "저장값과 다름"),
    "UNPAID": Text("Left unpaid", "미상환 있음"),
    "SEVERAL": Text("Several", "여러 개"),
    "NOT_COMPARED": Text("Not compared", "비교 안 함"),
}
ALARMS, CAUTIONS = ("FAILED", "STALE"), ("DIFFERS", "UNPAID", "SEVERAL", "NOT_COMPARED")

OPENING = Text("Opening balance", "기초 잔액")
CLOSING = Text("Closing balance", "기말 잔액")

"""Takes a known table and dresses it at random, as people do. A seed gives the file and what it should mean."""

import random
from dataclasses import dataclass, field

from tests.support.sheets import as_csv, as_xls, as_xlsx

YEARS = [
    "{}",
    "{}년",
    "{}년도",
    "FY{}",
    "{}(E)",
    "{}-12-31",
    "{}.12.31",
    "31 Dec {}",
    "FY{short}",
    "'{short}년",
]
MONTHS = [
    "{y}-{m:02}",
    "{y}.{m:02}",
    "{y}{m:02}월",
    "{y}년 {m}월",
    "{y}M{m:02}",
    "{name} {y}",
    "{y} {name}",
    "{m:02}/28/{y}",
    "{y}-{m:02}-01T09:00:00Z",
]
QUARTERS = ["{y}Q{m}", "{m}Q{short}", "{y}년 {m}분기", "{y}.{m}/4", "Q{m} {y}", "{y}-Q{m}"]
NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
NUMBERINGS = [
    ["{}"],
    ["{}"],
    ["1. {}", "2. {}", "3. {}"],
    ["Ⅰ. {}", "Ⅱ. {}", "Ⅲ. {}"],
    ["가. {}", "나. {}", "다. {}"],
    ["① {}", "② {}", "③ {}"],
]
# Each field's headers, and sets of parts. Some parts have names that the reader cannot know.
STATEMENT = {
    "construction_cost": (
        ["총사업비", "건설비", "투자비", "Capex"],
        [["조사비", "설계비", "공사비", "보상비"], ["공사비", "부대비", "문화재 발굴"]],
    ),
    "revenue": (
        ["운영수입", "매출액", "영업수익", "Revenue"],
        [["통행료수입", "부속사업수입"], ["소형", "중형", "대형"]],
    ),
    "operating_cost": (
        ["운영비", "운영비용", "Opex"],
        [["인건비", "제경비", "유지관리비"], ["인건비", "보험료", "순찰 용역"]],
    ),
}


@dataclass
class Line:
    label: str
    values: list
    group: str = ""
    indent: int = 0


@dataclass
class Dressed:
    kind: str
    expected: dict
    rows: list = field(default_factory=list)
    file: bytes = b""


def dressed(seed):
    dice = random.Random(seed)
    case, labels, lines = dice.choice([project, project, project, cashflow, prices])(dice)
    case.rows, merges = laid_out(dice, case, labels, lines)
    case.file = saved(dice, case.rows, merges)
    return case


def amounts(dice, count, size):
    return [dice.randint(size // 2, size) for _ in range(count)]


def years(dice, first, count):
    form = dice.choice([None, None, *YEARS])
    return [form.format(y, short=y % 100) if form else y for y in range(first, first + count)]


def project(dice):
    building, running, first = dice.randint(1, 5), dice.randint(3, 12), dice.randint(2026, 2035)
    expected, lines, numbering = {"first_year": first + building}, [], dice.choice(NUMBERINGS)
    style, sign = dice.choice(["plain", "parent", "total", "group", "section"]), dice.choice([1, 1, -1])
    net, idle = [0] * (building + running), dice.choice([0, 0, "-", None])
    for at, (name, (headers, sets)) in enumerate(STATEMENT.items()):
        count, size = (building, 90_000) if at == 0 else (running, 30_000 // at**2)
        parts = {label: amounts(dice, count, size) for label in dice.choice(sets)}
        expected[name] = whole = [sum(own) for own in zip(*parts.values(), strict=True)]
        before, after, own_sign = (0, running, sign) if at == 0 else (building, 0, 1 if at == 1 else sign)
        for year, value in enumerate(whole, before):
            net[year] += value if at == 1 else -value
        row = {
            label: [idle] * before + [own_sign * value for value in values] + [idle] * after
            for label, values in (parts | {"": whole}).items()
        }
        header = numbering[at % len(numbering)].format(dice.choice(headers))
        total, subtotal = row.pop(""), dice.choice(["소 계", "합계", "계"])
        inner = [
            Line(label, values, header * (style == "group"), style in ("parent", "section"))
            for label, values in row.items()
        ]
        lines += {
            "plain": [Line(header + dice.choice(["", " 합계", "(A)"]), total)],
            "parent": [Line(header, total), *inner],
            "total": [*inner, Line(f"{header} {subtotal}", total)],
            "group": [*inner, Line(subtotal, total, header)],
            "section": [Line(header, [None] * len(net)), *inner, Line(subtotal, total)],
        }[style]
    extras = [Line("순현금흐름", net), Line("누적 현금흐름", [sum(net[: at + 1]) for at in range(len(net))])]
    extras += [
        Line("감가상각비", [0] * building + [777] * running),
        Line("교통량(대/일)", amounts(dice, len(net), 50_000)),
    ]
    lines += [line for line in extras if dice.random() < 0.3]
    return Dressed("project", expected), years(dice, first, len(net)), lines


def part_years(dice, count):
    frequency, forms = dice.choice([(12, MONTHS), (4, QUARTERS)])
    form, first = dice.choice(forms), dice.randint(2001 * frequency, 2030 * frequency)
    parts = (divmod(at, frequency) for at in range(first, first + count))
    return frequency, [form.format(y=y, m=m + 1, short=f"{y % 100:02}", name=NAMES[m]) for y, m in parts]


def cashflow(dice):
    count = dice.randint(4, 14)
    flows = [-dice.randint(5_000, 9_000), *(value / 10 for value in amounts(dice, count - 1, 30_000))]
    frequency, labels = part_years(dice, count) if dice.random() < 0.4 else (1, years(dice, 2025, count))
    lines = [Line(dice.choice(["순현금흐름", "Net cash flow", "현금흐름", "Cash flow (A-B)"]), flows)]
    if dice.random() < 0.3:
        lines.append(Line("현금흐름(현재가치)", [round(flow / 1.05**at, 1) for at, flow in enumerate(flows)]))
    return Dressed("cashflow", {"flows": flows, "periods_per_year": frequency}), labels, lines


def prices(dice):
    values = [value / 100 for value in amounts(dice, dice.randint(6, 30), 150_000)]
    frequency, labels = part_years(dice, len(values))
    line = Line(dice.choice(["종가", "Close", "원/달러 환율", "INDEX_A"]), values)
    return Dressed("volatility", {"prices": values, "periods_per_year": frequency}), labels, [line]


def laid_out(dice, case, labels, lines):
    """The rows, and the merged ranges."""
    is_money, grouped = case.kind != "volatility", any(line.group for line in lines)
    is_outline = any(line.indent for line in lines)
    is_across = is_outline or dice.random() < 0.5
    stub = dice.choice(
        ["구 분", "", "Item"] if is_across else ["연도" if case.kind == "project" else "Period", "구분", ""]
    )
    columns = [[stub, *labels], *(["  " * line.indent + line.label, *line.values] for line in lines)]
    if dice.random() < 0.15:
        columns = [[own[0], *own[:0:-1]] for own in columns]
    if is_money and dice.random() < 0.5:
        at = dice.choice([1, len(columns[0])])
        for own in columns:
            numbers = [cell for cell in own[1:] if isinstance(cell, int | float)]
            own.insert(
                at,
                dice.choice(["합 계", "Total"])
                if own is columns[0]
                else round(sum(numbers), 1)
                if numbers
                else None,
            )
    elif dice.random() < 0.2:
        for own in columns:
            own.append("평균" if own is columns[0] else 123.4)
    units = dice.choice(["title", "title", "row", "none"]) if is_money else "none"
    if units == "row":
        for own in columns:
            own.insert(1, "단위" if own is columns[0] else "백만원" if any(own[1:]) else None)
    if units != "none":
        case.expected["unit"] = "백만원"
    spans = []
    if grouped:
        for at, (own, line) in enumerate(zip(columns[1:], lines, strict=True), 1):
            starts = line.group and (at == 1 or lines[at - 2].group != line.group)
            spans += [(at, at + sum(other.group == line.group for other in lines) - 1)] if starts else []
            own[:1] = [line.group if starts else None, line.label] if line.group else [line.label, None]
        columns[0].insert(1, None)
    rows = columns if is_across else [list(row) for row in zip(*columns, strict=True)]
    if dice.random() < 0.25:
        for row, panel in zip(rows[1:], [["Hurdle", 0.045], ["NPV", 1234.5], ["Total", None]], strict=False):
            row += [None, *panel]
        rows = [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]
    above = [[dice.choice(["표 3. 연도별 추정", "Table 3: projections", "가온 고속도로 민간투자사업"])]] * (
        dice.random() < 0.6
    )
    if case.kind == "project" and dice.random() < 0.5:
        case.expected["prices"], words = dice.choice(
            [("nominal", "(경상가격 기준)"), ("constant", "(2026.1.1 불변가격)")]
        )
        above.append([words])
    if units == "title":
        above.append(
            [None] * dice.choice([0, len(rows[0]) - 1]) + [dice.choice(["(단위: 백만원)", "[단위 : 백만원]"])]
        )
    above += [[]] * dice.randint(0, 1)
    below = dice.choice(
        [
            [],
            [],
            [["주) 부가가치세 제외"]],
            [[], ["자료: 사업제안서(2026)"]],
            [[], ["※ 반올림으로 합계가 다를 수 있음"]],
        ]
    )
    left = dice.choice([0, 0, 1])
    top = len(above)
    merges = [
        (top + a, left, top + b, left) if is_across else (top, left + a, top, left + b) for a, b in spans
    ]
    return [[None] * left + row for row in (*above, *rows, *below)], merges


def saved(dice, rows, merges):
    form = dice.choice(["csv", "csv", "csv", "xlsx", "xls"])
    if form == "xls":
        return as_xls(rows, merges)
    if form == "xlsx":
        return as_xlsx(
            rows, lambda sheet: [sheet.merge_cells(None, *(at + 1 for at in own)) for own in merges]
        )
    separator, minus = dice.choice(",,\t;"), dice.choice(["-{}", "({})", "△{}"])
    digits = dice.choice(["{}", "{:,}"]) if separator != ";" else "{}"

    def written(cell):
        if not isinstance(cell, int | float):
            return cell
        text = digits.format(abs(cell)) if not 1900 < cell < 2100 else str(cell)
        return minus.format(text) if cell < 0 else text

    width = max(map(len, rows)) * dice.randint(0, 1)
    texts = [[written(cell) for cell in row] + [None] * (width - len(row)) for row in rows]
    return as_csv(texts, separator, dice.choice(["utf-8", "utf-8-sig", "cp949", "utf-16"]))

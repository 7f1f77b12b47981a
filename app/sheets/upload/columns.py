"""Decides which column of a table fills which field, and which one holds its periods."""

from dataclasses import dataclass

from app.schema.words.refusals import InputError, show
from app.schema.words.text import Text
from app.sheets.files.grid import letters, text_of
from app.sheets.notation.periods import read_periods
from app.sheets.notation.units import Unit, split_header
from app.sheets.upload.headers import Choice, Headers, chosen_places, not_found
from app.sheets.upload.layout import Layout, is_total
from app.sheets.upload.log import UploadLog, listed
from app.sheets.upload.targets import Target

_MOST_SERIES = 10_000
_UNKNOWN = Text("{header} names no field.", "{header} 항목에 해당하는 입력이 없습니다.")
_UNHEADED = Text("No header.", "머리글이 없습니다.")


@dataclass(frozen=True)
class Column:
    target: Target
    place: int
    header: str
    unit: Unit | None = None  # as the caller gave it


def assign(
    layout: Layout, headers: Headers, given: set[str], log: UploadLog
) -> tuple[list[Column], int | None]:
    """The columns to read, and the place of the periods. `given` are the paths that parameters set."""
    if len(layout.filled) > _MOST_SERIES:
        raise InputError("file", f"has {len(layout.filled):,} series. Send at most {_MOST_SERIES:,}.")
    columns, period = [], None
    for choice in headers.choices:
        place = _chosen(layout, choice)
        if choice.target:
            columns.append(Column(choice.target, place, layout.header(place), choice.unit))
        else:
            period = place
    taken = {column.place for column in columns} | ({period} if period is not None else set())
    columns += _recognised(layout, headers, taken, {column.target.path for column in columns} | given)
    taken |= {column.place for column in columns}
    periods = layout.period_places(taken)
    if period is None and periods and not any(column.target.is_date for column in columns):
        period = _period_place(layout, periods)
    spare = sorted(set(layout.filled) - taken - dict(periods).keys())
    figures = [place for place in spare if layout.holds_numbers(place)]
    unknown = [place for place in figures if not headers.targets_for(*layout.labels.get(place, ("", "")))]
    unknown = [place for place in unknown if not is_total(layout.header(place))] or unknown
    columns += _inferred(layout, headers, columns, unknown, given, log)
    if not columns:
        raise _nothing_matched(layout, headers, figures)
    _check_once(layout, columns)
    _check_one_timeline(layout, columns)
    used = {column.place for column in columns} | {period}
    _account_for(
        layout,
        headers,
        [p for p in sorted({*layout.filled, *layout.labels}) if p not in used],
        figures,
        log,
    )
    return columns, period


def _chosen(layout: Layout, choice: Choice) -> int:
    places = [place for place in chosen_places(choice, layout.labels) if place in layout.filled]
    if len(places) > 1:
        raise _twice(layout, choice.parameter, choice.parameter.removeprefix("column."), places)
    place = places[0] if places else choice.place_in(layout.sheet)
    if place is None or place not in layout.filled:
        raise not_found(choice, [header for place in layout.filled if (header := layout.header(place))])
    return place


def _recognised(layout: Layout, headers: Headers, taken: set[int], settled: set[str]) -> list[Column]:
    columns, filled = [], set(layout.filled) - taken
    for place, (label, group) in layout.labels.items():
        meant = headers.targets_for(label, group) if place in filled else []
        meant = [target for target in meant if target.path not in settled]
        if len(meant) > 1:
            paths = listed([target.path for target in meant])
            cause = f"is {show(label)}, which could mean {paths}. Head it with one, or send column.{meant[0].path}={_name(layout, place)}."
            raise layout.sheet.refusal("file", layout.line, place, cause)
        columns += [Column(target, place, label) for target in meant]
    return columns


def _inferred(
    layout: Layout,
    headers: Headers,
    columns: list[Column],
    unknown: list[int],
    given: set[str],
    log: UploadLog,
) -> list[Column]:
    """What has no header of its own: a kind's only series, or series that go by any name."""
    if named := headers.named:
        if any(column.target.is_money for column in columns):  # a project's table, and no history
            return []
        paths = [column.target.path for column in columns] + list(given)
        if any(path.startswith(f"{named.path}.") for path in paths) or not all(map(layout.header, unknown)):
            return []
        names = {place: layout.header(place) for place in unknown}
        names = {
            place: split_header(name)[0] if name.endswith(("%", "%)")) else name
            for place, name in names.items()
        }
        if names:
            words = Text(
                "Every other column of numbers was taken as one of {path}: {names}. To choose, send column.{path}.NAME=Header.",
                "나머지 숫자 열을 모두 {path} 항목으로 읽었습니다: {names}. 직접 고르려면 column.{path}.이름=머리글을 지정하십시오.",
            )
            log.warn("columns_inferred", words, path=named.path, names=listed(list(names.values())))
        return [Column(named.member(name), place, layout.header(place)) for place, name in names.items()]
    series = [target for target in headers.targets if not target.is_date]
    if (
        len(series) > 1
        or not series[0].required
        or len(unknown) != 1
        or any(column.target in series for column in columns)
    ):
        return []
    log.note(
        series[0].path,
        Text("Taken because it is the only series in the file.", "파일에 있는 유일한 자료여서 사용했습니다."),
    )
    return [Column(series[0], unknown[0], layout.header(unknown[0]))]


def _period_place(layout: Layout, found: list[tuple[int, bool]]) -> int:
    """Two lines of years belong to two tables, and series under different years must not be paired."""
    sheet, lines = layout.sheet, range(layout.line + 1, len(layout.sheet.lines))
    dated = [place for place, calendar in found if calendar][:5]
    read = (
        [read_periods([text_of(sheet.at(line, place)) for line in lines]) for place in dated]
        if dated[1:]
        else []
    )
    for place, periods in zip(dated[1:], read[1:], strict=True):
        for line, first, other in zip(lines, read[0], periods, strict=True):
            if first and other and first.frequency == other.frequency and first != other:
                cause = (
                    f"gives another period than {sheet.cell(line, dated[0])}. Put every series on one "
                    f"timeline, or choose with column.year={_name(layout, dated[0])}."
                )
                raise sheet.refusal("file", line, place, cause)
    return found[0][0]


def _name(layout: Layout, place: int) -> str:
    return str(place + 1) if layout.sheet.turned else letters(place)


def _twice(layout: Layout, blamed: str, path: str, places: list[int]) -> InputError:
    heads = listed([f"{show(layout.header(p))} in {layout.sheet.cell(layout.line, p)}" for p in places])
    sheet = f" of sheet {show(layout.sheet.name)}" if layout.sheet.name else ""
    mend = f"Rename one, or choose with column.{path}={_name(layout, places[0])}."
    return InputError(blamed, f"is headed more than once: {heads}{sheet}. {mend}")


def _check_once(layout: Layout, columns: list[Column]) -> None:
    places: dict[str, list[int]] = {}
    for column in columns:
        places.setdefault(column.target.path, []).append(column.place)
    for path, own in places.items():
        if len(own) > 1:
            raise _twice(layout, path, path, own)


def _check_one_timeline(layout: Layout, columns: list[Column]) -> None:
    by_pace = {bool(column.target.pace): column for column in columns}
    if len(by_pace) > 1:
        yearly, paced = by_pace[False], by_pace[True]
        cause = (
            f"is {show(yearly.header)}, read as {yearly.target.path}, whose years are not the periods of "
            f"{paced.target.path}. Send one of the two in `request`, or name this column with column.FIELD."
        )
        raise layout.sheet.refusal("file", layout.line, yearly.place, cause)


def _nothing_matched(layout: Layout, headers: Headers, figures: list[int]) -> InputError:
    filled = set(layout.filled)
    if empty := [
        own[0] for place, own in layout.labels.items() if place not in filled and headers.knows(*own)
    ]:
        return InputError("file", f"has no values under {listed([show(x).en for x in empty])}. Fill them in.")
    found = [layout.header(place) or _name(layout, place) for place in figures]
    sheet = f" in sheet {show(layout.sheet.name)}" if layout.sheet.name else ""
    paths = [target.path + ".NAME" * target.named for target in headers.targets]
    has = f"Its numbers are headed {listed([show(x).en for x in found])}. " if found else ""
    return InputError(
        "file",
        f"has no header{sheet} that names a series to fill. {has}Use the headers {listed(paths)}, or name "
        f"yours, as in column.{paths[0]}={found[0][:60] if found else 'Header'}.",
    )


def _account_for(
    layout: Layout, headers: Headers, unused: list[int], figures: list[int], log: UploadLog
) -> None:
    sheet, filled, numeric, strangers = layout.sheet, set(layout.filled), set(figures), []
    for place in unused:
        header, known = layout.header(place), headers.targets_for(*layout.labels.get(place, ("", "")))
        if place not in filled:
            reason = Text("{header} has no values.", "{header} 항목에 값이 없습니다.")
        elif known:
            reason = Text(
                "{header} gave way to a parameter.", "{header} 항목 대신 매개변수로 지정한 값을 썼습니다."
            )
        else:
            reason = _UNKNOWN if header else _UNHEADED
            strangers += [header or _name(layout, place)] if place in numeric else []
        last = len(sheet.lines) - 1 if place in filled else layout.line
        log.skip(
            sheet.span(max(layout.line, 0), last, place), reason, header=show(header or _name(layout, place))
        )
    if strangers and not headers.choices:
        words = Text(
            "These columns of numbers name no field, and were not used: {names}. To use one, send column.FIELD=Header.",
            "다음 숫자 열은 해당하는 입력 항목이 없어 쓰지 않았습니다: {names}. 쓰려면 column.항목=머리글을 지정하십시오.",
        )
        log.warn("columns_skipped", words, names=listed(strangers))

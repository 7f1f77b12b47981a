"""Matches a line of headers to fields: by name, title or alias, or as `column.PATH=Header` says."""

import re
from dataclasses import dataclass

from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, join_path, show
from app.sheets.files.grid import Sheet, column_number, text_of
from app.sheets.notation.units import Unit, read_unit, split_header
from app.sheets.upload.targets import Target, squeezed

YEAR = "year"  # `column.year` names the column of periods


@dataclass(frozen=True)
class Choice:
    """A header that the caller gave to a field. A (%) or (fraction) after it says how to read its numbers."""

    parameter: str
    target: Target | None  # None for the periods
    header: str
    unit: Unit | None

    def place_in(self, sheet: Sheet) -> int | None:
        """If it is a column's letter or, where series run across, a row's number."""
        if re.fullmatch("[1-9][0-9]{0,5}" if sheet.turned else "[A-Z]{1,2}", self.header):
            return int(self.header) - 1 if sheet.turned else column_number(self.header)
        return None


class Headers:
    def __init__(self, targets: list[Target], columns: dict[str, str]) -> None:
        self.targets = targets
        self.named = next((target for target in targets if target.named), None)
        self._ranked: dict[str, list[tuple[int, Target]]] = {}
        for target in targets:
            for name, rank in ({} if target.named else target.names()).items():
                self._ranked.setdefault(name, []).append((rank, target))
        self.choices = [self._choice(path, header) for path, header in columns.items()]
        self._chosen = {squeezed(choice.header) for choice in self.choices if choice.target} - {""}

    def _choice(self, path: str, header: str) -> Choice:
        parameter, meant = f"column.{path}", [] if path == YEAR else self._meant(path)
        if len(meant) != 1 and path != YEAR:
            paths = [target.path + ".NAME" * target.named for target in meant or self.targets]
            mend = f"Write one of: {', '.join(paths[:20])}." if meant else suggestion(path, paths)
            raise InputError(parameter, f"names {'several' if meant else 'no'} series of this kind. {mend}")
        if not header:
            raise InputError(parameter, "is empty. Give the header of its column.")
        name, bracket, rest = header.rpartition("(")
        unit = read_unit(rest) if bracket and name else None
        if unit is None or unit.is_money:
            name, unit = header, None
        return Choice(parameter, meant[0] if meant else None, name.strip(), unit)

    def _meant(self, header: str) -> list[Target]:
        if self.named:
            stem, _, name = header.removeprefix(self.named.prefix).partition(".")
            if name and squeezed(stem) == squeezed(join_path(self.named.keys)):
                return [self.named.member(name)]
        ranked = self._ranked.get(squeezed(header), [])
        best = min((rank for rank, _ in ranked), default=0)
        return [target for rank, target in ranked if rank == best]

    def targets_for(self, label: str, group: str) -> list[Target]:
        """More than one means that the header is ambiguous."""
        bare = split_header(label)[0]
        spellings = [f"{split_header(group)[0]} {bare}"] if group and squeezed(bare) else []
        spellings += [bare, label] if self.named else [label, bare]  # a series' own name takes no unit
        return next((meant for spelling in spellings if (meant := self._meant(spelling))), [])

    def knows(self, label: str, group: str) -> bool:
        return bool(self.targets_for(label, group) or self._chosen & {*spellings_of(label, group)})


def spellings_of(label: str, group: str) -> list[str]:
    """From the most exact."""
    return [squeezed(label), squeezed(split_header(label)[0]), squeezed(f"{group} {label}")]


def labels_on(sheet: Sheet, line: int) -> dict[int, tuple[str, str]]:
    """Each place's header and the group above it. A group with nothing under it is the header itself."""
    labels, group = {}, ""
    for place in range(max(map(len, sheet.lines[max(0, line - 1) : line + 1]), default=0)):
        own, above = text_of(sheet.at(line, place)), text_of(sheet.at(line - 1, place))
        group = above or group
        if own or above:
            labels[place] = own or above, group if own and own != group else ""
    return labels


def chosen_places(choice: Choice, labels: dict[int, tuple[str, str]]) -> list[int]:
    wanted = squeezed(choice.header)
    spelled = {place: spellings_of(*label) for place, label in labels.items()}
    tries = (
        [place for place, (label, _) in labels.items() if label == choice.header],
        *([place for place, own in spelled.items() if wanted and own[rank] == wanted] for rank in range(3)),
    )
    return next(filter(None, tries), [])


def not_found(choice: Choice, known: list[str]) -> InputError:
    mend = suggestion(choice.header, dict.fromkeys(name[:60] for name in known)) if known else ""
    return InputError(
        choice.parameter, f"is {show(choice.header)}, which heads no values in the file. {mend}".strip()
    )

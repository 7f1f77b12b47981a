"""What a case says, in its report and its warnings."""

from app.catalog import kinds


def report_of(name, case):
    return kinds()[name].report(case.input, case.result)


def warnings_of(name, request, code):
    kind = kinds()[name]
    return [warning.message for warning in kind.run(kind.parse(request)).warnings if warning.code == code]


def warning_of(name, request, code):
    return warnings_of(name, request, code)[0]

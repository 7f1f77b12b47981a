"""What must hold for every kind, checked on each bundled example."""

import json

import pytest

from app.catalog import examples, kinds
from app.schema.declaring.report import figures_of, in_language
from tests.support.valuing import valued

RESERVED = {"field", "key", "link", "decimal", "on_error", "lang", "column", "sheet", "status", "progress"}


def reversed_keys(data):
    if isinstance(data, dict):
        return {key: reversed_keys(data[key]) for key in reversed(data)}
    return [reversed_keys(item) for item in data] if isinstance(data, list) else data


@pytest.mark.parametrize("name", examples())
def test_stored_input_gives_the_same_result_in_any_key_order_and_a_report(name):
    example = examples()[name]
    first = valued(example.kind.name, example.request)
    again = valued(example.kind.name, reversed_keys(first.input))
    assert (again.input, again.result) == (first.input, first.result)
    assert "not_finite" not in first.warnings
    example.kind.result.model_validate_json(json.dumps(first.result))

    report = example.kind.report(first.input, first.result)
    assert "{" not in report.headline.en + report.headline.ko
    assert report.headline.en != report.headline.ko
    figures = figures_of(report, example.kind.result, first.result, first.input["unit"])
    assert figures
    assert all(in_language(figure.label, "ko") and in_language(figure.value, "ko") for figure in figures)


@pytest.mark.parametrize("name", kinds())
def test_a_kind_has_an_example_and_leaves_the_reserved_names_free(name):
    assert any(example.kind.name == name for example in examples().values())
    assert not RESERVED & set(kinds()[name].request.model_fields)


@pytest.mark.parametrize("name", kinds())
def test_every_field_has_a_korean_title(name):
    for model in (kinds()[name].request, kinds()[name].result):
        schema = model.model_json_schema()
        for part in (schema, *schema.get("$defs", {}).values()):
            untitled = [
                field for field, shape in part.get("properties", {}).items() if "x-title-ko" not in shape
            ]
            assert not untitled, part["title"]

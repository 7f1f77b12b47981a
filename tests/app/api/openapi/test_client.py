import json
import re

import pytest

from app.api.openapi.plain_schemas import PlainSchemas
from app.catalog import kinds

NUMBER, TEXT = {"type": "number"}, {"type": "string"}
DOUBLE = {"type": "number", "format": "double"}


def ref(name):
    return {"$ref": f"#/components/schemas/{name}"}


def test_each_field_has_one_plain_type_and_each_kind_a_typed_case(client):
    exact, plain = (client.get(f"/openapi{end}.json").json() for end in ("", "-client"))
    schemas = plain["components"]["schemas"]
    assert "/openapi-client.json" in exact["info"]["description"]
    assert set(re.findall(r'"#/components/schemas/(\w+)"', json.dumps(plain))) == schemas.keys()
    # Two models of one name would each be named after its module, which renames a class in every client.
    assert [name for name in exact["components"]["schemas"] if not name.isalnum()] == []

    cases = schemas.pop("AnyCase")["discriminator"]["mapping"]
    assert not re.search(r'"(allOf|anyOf|oneOf)"|"type": \[', json.dumps(plain))
    untyped = [
        f"{name}.{field}"
        for name, schema in schemas.items()
        for field, shape in schema["properties"].items()
        if not shape.keys() & {"type", "$ref"}
    ]
    assert untyped == ["CaseDifference.before", "CaseDifference.after"]
    for name, kind in kinds().items():
        assert schemas[cases[name].rpartition("/")[2]]["properties"]["result"] == ref(kind.result.__name__)
    assert plain["paths"]["/v1/cases/{id}"]["get"]["responses"]["200"]["content"] == {
        "application/json": {"schema": ref("AnyCase")}
    }
    assert {"case", "changes", "revenue", "based_on"} <= schemas["ProjectRequest"]["properties"].keys()


@pytest.mark.parametrize(
    ("exact", "plain"),
    [
        ({"type": ["number", "string"], "pattern": "%"}, DOUBLE),
        ({"anyOf": [NUMBER, {"type": "null"}]}, DOUBLE | {"nullable": True}),
        ({"oneOf": [NUMBER, {"type": "array", "items": NUMBER}]}, {"type": "array", "items": DOUBLE}),
        ({"oneOf": [NUMBER, {"type": "array", "items": ref("Step")}]}, DOUBLE),
        ({"oneOf": [NUMBER, ref("Step")]}, DOUBLE),
        ({"anyOf": [NUMBER, TEXT, {"type": "boolean"}]}, {"nullable": True}),
        ({"type": "integer"}, {"type": "integer", "format": "int64"}),
    ],
)
def test_a_field_with_several_spellings_gets_one(exact, plain):
    found = PlainSchemas({}).plain(exact)
    assert {key: value for key, value in found.items() if key != "description"} == plain


def test_a_choice_of_objects_is_one_object_that_sends_nothing_unasked():
    def member(tag, required, **fields):
        return {"properties": {"type": TEXT | {"const": tag}, **fields}, "required": ["type", *required]}

    listed = {"type": "array", "items": NUMBER}
    schemas = PlainSchemas(
        {"A": member("a", ["x"], x=listed), "B": member("b", [], y=NUMBER | {"default": 1})}
    )
    union = {"oneOf": [ref("A"), ref("B")], "discriminator": {"propertyName": "type"}}
    assert schemas.plain(union, "payment_rule") == ref("PaymentRule")
    merged = schemas.named["PaymentRule"]
    assert merged["required"] == ["type"]
    assert merged["properties"] == {
        "type": TEXT | {"enum": ["a", "b"]},
        "x": {"type": "array", "items": DOUBLE, "nullable": True, "description": "Only for a."},
        "y": DOUBLE | {"description": "Only for b. By default, 1."},
    }

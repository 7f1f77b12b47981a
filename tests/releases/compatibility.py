"""Finds the changes between two OpenAPI documents that would break a program written against the first."""

import re

# A case's `input` gives a program its own request back. A field there is absent or null only if the program left
# it out, so a required field that becomes optional is no break.
_ECHO = re.compile(r" \d{3}\.input\b")
_NUMBER = {"integer": {"integer"}, "number": {"integer", "number"}}
_LOWER, _UPPER = (
    ("minimum", "exclusiveMinimum", "minItems", "minLength"),
    ("maximum", "exclusiveMaximum", "maxItems", "maxLength"),
)


def breaks(old, new):
    return sorted(set(_Comparison(old, new).operations()))


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new = old, new

    def operations(self):
        for path, operations in self.old["paths"].items():
            for method, before in operations.items():
                place, after = f"{method.upper()} {path}", self.new["paths"].get(path, {}).get(method)
                if after is None:
                    yield f"{place} is gone"
                    continue
                yield from self.schema(
                    _parameters(before), _parameters(after), f"{place} parameters", sent=True
                )
                yield from self.content(
                    before.get("requestBody", {}), after.get("requestBody", {}), place, True
                )
                for status, reply in before["responses"].items():
                    yield from self.content(reply, after["responses"].get(status), f"{place} {status}", False)

    def content(self, before, after, place, sent):
        if after is None or (after.get("required") and not before.get("required")):
            yield f"{place} has changed its body"
            return
        for media, shape in before.get("content", {}).items():
            if media not in after.get("content", {}):
                yield f"{place} no longer has {media}"
            else:
                yield from self.schema(
                    shape.get("schema", {}), after["content"][media].get("schema", {}), place, sent
                )

    def schema(self, before, after, place, sent):
        """Whatever could be sent still can be. Whatever is received has a form that it could have before."""
        olds, news = list(_forms(before, self.old)), list(_forms(after, self.new))
        if _ECHO.search(place):
            news = [form for form in news if form.get("type") != "null"]
        for given in olds if sent else news:
            pairs = [(given, other) if sent else (other, given) for other in (news if sent else olds)]
            found = [(_lost(*pair), list(self.form(*pair, place, sent))) for pair in pairs]
            yield from min(found, key=lambda one: (bool(one[1]), one[0], len(one[1])))[1]

    def form(self, before, after, place, sent):
        narrow, wide = (before, after) if sent else (after, before)
        if _types(wide) and not (_types(narrow) and _types(narrow) <= _types(wide)):
            yield from [
                f"{place} has changed its type"
            ] * 100  # so that a form of the right type is preferred
            return
        if sent:
            yield from _narrowings(before, after, place)
        added = set(wide.get("required", ())) - set(narrow.get("required", ()))
        if added and not _ECHO.search(place):
            yield f"{place} {'now requires' if sent else 'may now lack'} {sorted(added)}"
        for name, field in before.get("properties", {}).items():
            if name not in after.get("properties", {}):
                yield f"{place}.{name} is gone"
            else:
                yield from self.schema(field, after["properties"][name], f"{place}.{name}", sent)
        for part in ("items", "additionalProperties"):
            if isinstance(before.get(part), dict) and isinstance(after.get(part), dict):
                yield from self.schema(before[part], after[part], f"{place}.*", sent)


def _lost(before, after):
    """So that a break is told of the form that was meant, and not of a shorter one beside it."""
    return len(before.get("properties", {}).keys() - after.get("properties", {}).keys())


def _narrowings(before, after, place):
    if _values(after) is not None and not (_values(before) is not None and _values(before) <= _values(after)):
        yield f"{place} takes fewer values"
    if (
        "default" in before
        and before["default"] != after.get("default")
        and not isinstance(before["default"], dict)
    ):
        yield f"{place} has changed its default"
    for bound in (*_LOWER, *_UPPER):
        sign = 1 if bound in _LOWER else -1
        if bound in after and (bound not in before or sign * after[bound] > sign * before[bound]):
            yield f"{place} has a tighter {bound}"


def _forms(schema, document):
    """Each alternative of a schema, with references followed and `allOf` merged."""
    own = {key: value for key, value in schema.items() if key not in ("$ref", "anyOf", "oneOf", "allOf")}
    if "allOf" in schema:
        parts = [next(_forms(part, document)) for part in schema["allOf"]]
        yield parts[0] | {
            "properties": {name: field for part in parts for name, field in part["properties"].items()}
        }
    elif "$ref" in schema:
        target = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        yield from (form | own for form in _forms(target, document))
    elif members := schema.get("anyOf") or schema.get("oneOf"):
        yield from (form | own for member in members for form in _forms(member, document))
    else:
        yield own


def _types(schema):
    declared = schema.get("type", [])
    return {
        kind
        for name in ([declared] if isinstance(declared, str) else declared)
        for kind in _NUMBER.get(name, {name})
    }


def _values(schema):
    return set(schema["enum"]) if "enum" in schema else {schema["const"]} if "const" in schema else None


def _parameters(operation):
    listed = operation.get("parameters", [])
    return {
        "properties": {parameter["name"]: parameter["schema"] for parameter in listed},
        "required": [parameter["name"] for parameter in listed if parameter.get("required")],
    }

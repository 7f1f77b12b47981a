"""Gives each field one spelling, in the OpenAPI 3.0 that generators of clients handle best."""

import json
from typing import Any

from app.api.openapi.references import SCHEMAS
from app.schema.declaring.results import Json

_KEPT = ("type", "format", "enum", "description", "minimum", "maximum", "maxLength", "minItems", "maxItems")
_NULL = {"type": "null"}
_LIST_ONLY = "In this client, always a list with a value for each year: a list of one is not repeated."
_SINGLE_ONLY = "In this client, one plain value."


def class_name(name: str) -> str:
    return "".join(word[:1].upper() + word[1:] for word in name.replace("-", "_").split("_"))


def _noted(shape: Json, note: str) -> Json:
    return shape | {"description": f"{shape.get('description', '')} {note}".strip()}


def _outline(shape: Any) -> Any:
    """What decides a field's type in a client."""
    if not isinstance(shape, dict):
        return shape
    return {key: _outline(shape.get(key)) for key in ("$ref", "type", "items", "additionalProperties")}


class PlainSchemas:
    """`named` gathers the schemas that the shapes given to `plain` refer to."""

    def __init__(self, exact: Json) -> None:
        self._exact = exact
        self.named: Json = {}
        self._unions: dict[tuple[str, ...], str] = {}

    def plain(self, shape: Json, field: str = "") -> Json:
        """`field` is the name of the field that has this shape. A class that needs a name takes it."""
        if "$ref" in shape:
            name = shape["$ref"].removeprefix(SCHEMAS)
            return self.reference(name, self._exact[name])
        if "properties" in shape:
            return self.reference(shape.get("title") or class_name(field), shape)
        if members := shape.get("anyOf") or shape.get("oneOf"):
            return self._one_of(shape, members, field)
        plain = {key: shape[key] for key in _KEPT if key in shape}
        if isinstance(plain.get("type"), list):  # a rate, which may also be text such as "4.5%"
            plain["type"] = plain["type"][0]
        if "const" in shape:
            plain["enum"] = [shape["const"]]
        match plain.get("type"):
            case "number":
                plain["format"] = "double"
            case "integer":
                plain["format"] = "int32" if shape.get("maximum", 2**31) < 2**31 else "int64"
            case "array":
                plain["items"] = self.plain(shape.get("items", {}), field)
            case "object":
                values = shape.get("additionalProperties")
                plain["additionalProperties"] = (
                    self.plain(values, field) if isinstance(values, dict) else True
                )
            case None:
                plain["nullable"] = True
        return plain

    def reference(self, name: str, schema: Json) -> Json:
        if name not in self.named:
            self.named[name] = {}  # in case it holds itself
            self.named[name] = self._object(schema) if "properties" in schema else self.plain(schema)
        return {"$ref": SCHEMAS + name}

    def _object(self, schema: Json) -> Json:
        """Defaults are left to the service, so a client sends only what it was given."""
        fields, required = {}, []
        for name, shape in schema["properties"].items():
            plain = self.plain(shape, name)
            needed = name in schema.get("required", ())
            if "$ref" in plain:  # which may have nothing beside it, so null can only be told as absence
                needed = needed and _NULL not in shape.get("anyOf", ())
            else:
                if shape.get("default") not in (None, [], {}):
                    plain = _noted(plain, f"By default, {json.dumps(shape['default'], ensure_ascii=False)}.")
                if not needed and plain.get("type") in ("array", "object"):
                    plain["nullable"] = True  # or Java starts it empty, and sends that
            fields[name] = plain
            required += [name] * needed
        whole = {"description": schema.get("description"), "properties": fields, "required": required}
        return {"type": "object"} | {key: value for key, value in whole.items() if value}

    def _one_of(self, shape: Json, members: list[Json], field: str) -> Json:
        others = [member for member in members if member != _NULL]
        if len(others) > 1 and all("$ref" in member for member in others):
            return self._merged(
                tuple(member["$ref"].removeprefix(SCHEMAS) for member in others), shape, field
            )
        own = {key: shape[key] for key in ("description",) if key in shape}
        singles = [member for member in others if "$ref" not in member and member.get("type") != "array"]
        if len(others) == 1:
            plain = self.plain(others[0] | own, field)
        elif len(singles) == 1:
            # A list of such values can say all that one can. Anything else is the rarer, more elaborate form.
            (one,) = singles
            if lists := [m for m in others if "items" in m and m["items"].get("type") == one.get("type")]:
                plain = _noted(self.plain(lists[0] | own, field), _LIST_ONLY)
            else:
                plain = _noted(self.plain(one | own, field), _SINGLE_ONLY)
        else:
            plain = self.plain(own)
        return plain | {"nullable": True} if _NULL in members and "$ref" not in plain else plain

    def _merged(self, names: tuple[str, ...], union: Json, field: str) -> Json:
        """A choice of objects becomes one object with the fields of them all. The caller fills in one's."""
        members = [self._exact[name] for name in names]
        if names not in self._unions:
            if "x-from-case" in members[0]:
                name = names[0].removesuffix("Input") + "Request"
            else:
                name = class_name(field)
            if name in self._exact or name in self.named:
                name = "Or".join(names)
            self._unions[names] = name
        tag = union.get("discriminator", {}).get("propertyName")
        sorts = [
            ", ".join(map(str, self.plain(member["properties"][tag])["enum"])) if tag else None
            for member in members
        ]
        fields = {}
        for name in dict.fromkeys(name for member in members for name in member["properties"]):
            holders = [n for n, member in enumerate(members) if name in member["properties"]]
            fields[name] = self._common([members[n]["properties"][name] for n in holders], name)
            if tag and len(holders) < len(members):
                fields[name] = _noted(fields[name], f"Only for {', '.join(str(sorts[n]) for n in holders)}.")
        required = [name for name in fields if all(name in member.get("required", ()) for member in members)]
        needs = (
            f"{sort}: {', '.join(member['required'])}" if tag else ", ".join(member["required"])
            for sort, member in zip(sorts, members, strict=True)
        )
        description = (
            f"Give at least {'; or '.join(needs)}."
            if all(member.get("required") for member in members)
            else None
        )
        schema = {"description": description, "properties": fields, "required": required}
        return self.reference(self._unions[names], schema)

    def _common(self, shapes: list[Json], field: str) -> Json:
        """One shape for a field that several members have. If their types differ, it takes any value."""
        trial = PlainSchemas(self._exact)  # so that no class is named that is not used in the end
        plains = [trial.plain(shape, field) for shape in shapes]
        if all(plain == plains[0] for plain in plains):
            agreed = all(shape.get("default") == shapes[0].get("default") for shape in shapes)
            return {key: value for key, value in shapes[0].items() if agreed or key != "default"}
        meanings = dict.fromkeys(shape["description"] for shape in shapes if "description" in shape)
        common: Json = {"description": " Or: ".join(meanings)} if meanings else {}
        if all("$ref" in plain for plain in plains):
            held = (
                part["$ref"] for shape in shapes for part in shape.get("anyOf", [shape]) if "$ref" in part
            )
            return {"anyOf": [{"$ref": reference} for reference in dict.fromkeys(held)]}
        if any(_outline(plain) != _outline(plains[0]) for plain in plains):
            return common
        if all("enum" in plain for plain in plains):
            common["enum"] = list(dict.fromkeys(choice for plain in plains for choice in plain["enum"]))
        if all(plain.get("format") == "int32" for plain in plains):
            common["maximum"] = max(plain["maximum"] for plain in plains)
        if plains[0].get("type") in ("array", "object"):
            return {key: value for key, value in shapes[0].items() if key != "default"} | common
        return {"type": plains[0].get("type")} | common

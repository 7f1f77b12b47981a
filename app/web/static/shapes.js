// What a JSON schema says of a field: the forms its value may take.

import { data } from "./page.js";

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export const hasType = (form, type) => [form.type].flat().includes(type);

export const isNumber = (form) => hasType(form, "number") || hasType(form, "integer");

export const titleOf = (shape) => (data.language === "ko" && shape["x-title-ko"]) || shape.title || "";

export const codesOf = (form) => form.enum ?? ("const" in form ? [form.const] : null);

// Each form but null, with references followed. `tag` names the field that tells a union's members apart.
export function formsOf(shape, definitions, tag) {
  tag = shape.discriminator?.propertyName ?? tag;
  const members = shape.$ref ? [definitions[shape.$ref.split("/").pop()]] : (shape.anyOf ?? shape.oneOf);
  if (!members) return shape.type === "null" ? [] : [{ ...shape, tag }];
  const format = shape["x-format"] && { "x-format": shape["x-format"] };
  const forms = members.flatMap((member) => formsOf({ ...member, ...format }, definitions, tag));
  // A value that may be of any plain type, as a sweep's is, is read by how it is written.
  const isAny = forms.length > 2 && forms.every((form) => form.type !== "array" && form.type !== "object");
  return isAny ? [{ type: ["number", "string"], isAny }] : forms;
}

export function fits(form, value) {
  if (Array.isArray(value)) return form.type === "array";
  if (!isObject(value)) return form.type !== "array" && form.type !== "object" && (codesOf(form)?.includes(value) ?? true);
  if (form.tag) return value[form.tag] === form.code;
  return form.type === "object" && Object.keys(value).every((name) => !form.properties || name in form.properties);
}

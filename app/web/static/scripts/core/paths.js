// Reads and changes JSON by path. A change makes a copy.

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export const keysOf = (path) => (path ? path.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key)) : []);

export const isUnder = (path, holder) => path === holder || path.startsWith(`${holder}.`);

export const partOf = (holder, key) => (holder != null && Object.hasOwn(holder, key) ? holder[key] : undefined);

export const valueAt = (value, path) => keysOf(path).reduce(partOf, value);

// Undefined removes a field. A list keeps the position, so that no later item moves.
export function withPart(holder, key, value) {
  if (Array.isArray(holder) || (holder == null && typeof key === "number")) {
    return Object.assign([...(holder ?? [])], { [key]: value ?? null });
  }
  const copy = { ...(isObject(holder) && holder), [key]: value };
  if (value === undefined) delete copy[key];
  return copy;
}

export function withValue(holder, path, value) {
  const put = (within, [key, ...rest]) => withPart(within, key, rest.length ? put(partOf(within, key), rest) : value);
  return put(holder, keysOf(path));
}

// As JSON, in whatever order its fields stand. A field that is left out is the same as null.
export function isSame(one, other) {
  if (Array.isArray(one) && Array.isArray(other))
    return one.length === other.length && one.every((item, at) => isSame(item, other[at]));
  if (isObject(one) && isObject(other))
    return Object.keys({ ...one, ...other }).every((name) => isSame(partOf(one, name), partOf(other, name)));
  return (one ?? null) === (other ?? null);
}

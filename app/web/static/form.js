// Builds a kind's form from its JSON schema. The form edits the request in place, and leaves alone what is not touched.

import { menu, series, single } from "./controls.js";
import { byId, codeWords, data, element, plainButton, say } from "./page.js";
import { read } from "./service.js";
import { codesOf, fits, formsOf, isNumber, isObject, titleOf } from "./shapes.js";

const MOST_ITEMS = 100;
const PATH_LISTS = { path: "input-paths", output: "output-paths" };
const loaded = new Map();
let serial = 0;

export async function formOf(kind) {
  if (!loaded.has(kind)) loaded.set(kind, await read(`static/forms/${kind}.json?lang=${data.language}`));
  return loaded.get(kind);
}

// An analysis holds another kind's request, and needs that kind's form too.
export async function buildForm(kind, request) {
  const { schema } = await formOf(kind);
  const isAnalysis = "kind" in schema.properties && "input" in schema.properties;
  if (isAnalysis) request.kind ??= data.valuations[0];
  const subject = isAnalysis && data.valuations.includes(request.kind) ? await formOf(request.kind) : null;
  for (const [id, paths] of [["input-paths", subject?.inputs], ["output-paths", subject?.outputs]]) {
    byId(id).replaceChildren(...Object.entries(paths ?? {}).map(([value, title]) => element("option", { value }, title)));
  }
  const root = { path: [], definitions: schema.$defs };
  if (!isAnalysis) return members(schema, request, root);
  const chooser = menu([[undefined, ""], ...data.valuations.map((name) => [name, data.kinds[name]])], request.kind, async (name) => {
    Object.assign(request, { kind: name, input: {} });
    built.replaceWith(await buildForm(kind, request));
  });
  const built = members(schema, request, root, ["kind", "input"]);
  built.prepend(labelled({ path: ["kind"], title: titleOf(schema.properties.kind), required: true }, chooser));
  if (subject) {
    const place = { path: ["input"], definitions: subject.schema.$defs, title: data.kinds[request.kind] };
    if (!isObject(request.input)) request.input = {};
    built.append(group(place, [], members(subject.schema, request.input, place, ["name", "reference"])));
  }
  return built;
}

const caption = (place) => `${place.title}${place.required ? " *" : ""}`;
const help = (place) => data.language === "en" && place.help && element("p", { className: "aside" }, place.help.replaceAll("`", ""));

function labelled(place, control, ...more) {
  control.id = `field-${++serial}`;
  const label = element("label", { htmlFor: control.id, title: place.path.join(".") }, caption(place));
  const className = `field${control.tagName === "TEXTAREA" ? " series" : ""}`;
  return element("div", { className, dataset: { path: place.path.join(".") } }, label, control, ...more, help(place));
}

function group(place, beside, ...body) {
  const legend = element("legend", {}, ...(beside.length ? beside : [caption(place)]));
  return element("fieldset", { dataset: { path: place.path.join(".") } }, legend, help(place), ...body);
}

function members(form, value, place, skipped = []) {
  const fields = Object.entries(form.properties).filter(([name]) => !skipped.includes(name)).map(([name, shape]) => {
    const here = {
      path: [...place.path, name],
      definitions: place.definitions,
      title: titleOf(shape) || titleOf(formsOf(shape, place.definitions)[0]),
      help: shape.description,
      required: form.required?.includes(name),
      fallback: shape.default,
    };
    return field(shape, value[name], (next) => (next === undefined ? delete value[name] : (value[name] = next)), here);
  });
  // Single values come first, then series, then groups, so that like stands beside like.
  const rank = (made) => (made.tagName === "FIELDSET" ? 2 : Number(made.classList.contains("series")));
  const ofRank = (wanted) => fields.filter((made) => rank(made) === wanted);
  const grids = [0, 1].map(ofRank).filter((row) => row.length).map((row) => element("div", { className: "grid" }, ...row));
  return element("div", { className: "members" }, ...grids, ...ofRank(2));
}

// A tagged union has one choice for each code of its tag.
function choicesOf(shape, definitions) {
  return formsOf(shape, definitions).flatMap((form) => {
    if (form.tag && form.properties?.[form.tag]) {
      return codesOf(form.properties[form.tag]).map((code) => ({ ...form, code, words: codeWords(code) }));
    }
    if (form.required) {
      return [{ ...form, tag: undefined, words: form.required.map((name) => titleOf(form.properties[name])).join(", ") }];
    }
    const name = { array: "list", object: "details" }[form.type] ?? (isNumber(form) ? "one_value" : "text");
    return [{ ...form, tag: undefined, words: say(name) }];
  });
}

// What carries over when another form is chosen.
function converted(form, value) {
  if (form.type !== "object") return undefined;
  const kept = Object.entries(isObject(value) ? value : {}).filter(([name]) => name in (form.properties ?? {}));
  return { ...Object.fromEntries(kept), ...(form.tag && { [form.tag]: form.code }) };
}

function field(shape, value, store, place, chosen) {
  const forms = choicesOf(shape, place.definitions);
  const form = chosen ?? forms.find((one) => value != null && fits(one, value)) ?? forms[0];
  const set = (next) => store((value = next));
  const redraw = (next, choice = form) => {
    set(next);
    made.dispatchEvent(new Event("input", { bubbles: true }));
    made.replaceWith(field(shape, next, store, place, choice));
  };
  const pick = (index) => redraw(converted(forms[index], value), forms[index]);
  const position = forms.findIndex((one) => one.words === form.words && one.title === form.title);
  const chooser = forms.length > 1 && menu(forms.map((one, index) => [index, one.words]), position, pick);
  if (chooser) Object.assign(chooser, { className: "chooser", ariaLabel: `${place.title}: ${say("given_as")}` });
  const items = form.type === "array" ? formsOf(form.items ?? {}, place.definitions) : [];
  const echo = element("p", { className: "echo" });
  let made;
  if (form.type === "object") {
    if (place.required && !isObject(value)) set(converted(form));
    made = objectField(form, value, place, chooser, redraw);
  } else if (items.some((item) => item.type === "object" || item.type === "array" || codesOf(item))) {
    made = listField(form.items, Array.isArray(value) ? value : [], place, chooser, redraw);
  } else {
    const extras = { echo, fallback: place.fallback, list: PATH_LISTS[place.path.at(-1)] };
    const control = items.length ? series(items[0], value, set, extras) : single(form, value, set, extras);
    made = labelled(place, control, chooser, echo);
  }
  return made;
}

function objectField(form, value, place, chooser, redraw) {
  const given = isObject(value);
  const tick = element("input", { type: "checkbox", checked: given, onchange: () => redraw(given ? undefined : converted(form)) });
  const legend = place.required ? [] : [element("label", {}, tick, place.title)];
  if (!given) return group(place, legend);
  const body = form.properties ? [members(form, value, place, [form.tag])] : namedFields(form, value, place, redraw);
  return group(place, legend, chooser, ...body);
}

// An object whose keys are the user's own, such as factors by name.
function namedFields(form, value, place, redraw) {
  const entries = Object.entries(value);
  const rows = entries.map(([name, part]) => {
    const input = element("input", {
      value: name,
      ariaLabel: say("name"),
      onchange() {
        const next = input.value.trim();
        input.setCustomValidity(!next || (next !== name && Object.hasOwn(value, next)) ? say("name_taken") : "");
        if (!input.reportValidity()) input.value = name;
        if (input.value === name || next === name) return;
        // Renamed in place: to draw the row again would lose the cursor.
        value[next] = value[name];
        delete value[name];
        name = next;
        input.nextSibling.dataset.path = [...place.path, name].join(".");
        input.nextSibling.firstChild.textContent = name;
      },
    });
    const here = { path: [...place.path, name], definitions: place.definitions, title: name, required: true };
    const own = field(form.additionalProperties, part, (next) => (value[name] = next ?? null), here);
    const remove = plainButton(say("remove"), () => delete value[name] && redraw(value));
    return element("div", { className: "named" }, input, own, remove);
  });
  let number = entries.length + 1;
  while (Object.hasOwn(value, `${say("name")} ${number}`)) number++;
  const add = plainButton(`+ ${say("add")}`, () => redraw({ ...value, [`${say("name")} ${number}`]: null }));
  return [element("div", { className: "grid" }, ...rows), add];
}

function listField(shape, items, place, chooser, redraw) {
  if (items.length > MOST_ITEMS) return group(place, [], element("p", { className: "aside" }, say("too_many", { count: items.length })));
  const rows = items.map((item, index) => {
    const title = String(item?.name ?? item?.path ?? `${place.title} ${index + 1}`);
    const here = { path: [...place.path, index], definitions: place.definitions, title, required: true };
    const own = field(shape, item, (next) => (items[index] = next ?? null), here);
    const isLast = items.length === 1 && !place.fallback?.length; // an unset list would mean its default
    const remove = plainButton(say("remove"), () => redraw(isLast ? undefined : items.toSpliced(index, 1)));
    return element("details", { open: items.length <= 3 || item === null }, element("summary", {}, title), own, remove);
  });
  return group(place, [], chooser, ...rows, plainButton(`+ ${say("add")}`, () => redraw([...items, null])));
}

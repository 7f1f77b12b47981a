// The page's words, and the one way its elements are made. Text is only ever added as text.

export const data = JSON.parse(document.getElementById("data").textContent);

export const byId = (id) => document.getElementById(id);

export const say = (name, values = {}) => data.words[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);

export const codeWords = (code) => (Object.hasOwn(data.codes, code) ? data.codes[code] : String(code));

export function element(tag, properties = {}, ...children) {
  const { dataset = {}, ...own } = properties;
  const made = Object.assign(document.createElement(tag), own);
  Object.assign(made.dataset, dataset);
  made.append(...children.filter(Boolean));
  return made;
}

export const plainButton = (text, onclick) => element("button", { type: "button", className: "plain", onclick }, text);

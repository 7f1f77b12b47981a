// The page's language, and the words that the service gave it.

export const page = JSON.parse(document.getElementById("data").textContent);

const isKorean = page.language === "ko";

export const say = (en, ko) => (isKorean ? ko : en);

// The API gives Korean beside English, as `title_ko` beside `title`. Older cases may lack it.
export const wordsOf = (item, name) => (isKorean && item[`${name}_ko`]) || item[name] || "";

export const codeWords = (code) => (Object.hasOwn(page.codes, code) ? page.codes[code] : String(code));

// Of a rate. As a code, nominal is said of prices.
export const basisWords = (basis) => (basis === "nominal" ? say("nominal", "명목") : codeWords(basis));

export const kindTitle = (kind) => page.kinds[kind]?.title ?? kind;

export const caseTitle = (found) => found.name || kindTitle(found.kind);

// Swedish writes dates as ISO 8601 does.
const clock = new Intl.DateTimeFormat("sv", { dateStyle: "short", timeStyle: "short", timeZone: page.timeZone });

export const timeOf = (moment) => clock.format(new Date(moment));

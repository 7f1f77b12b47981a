// What is about to be run, with what has been left out said plainly.

import { officialRates } from "../core/catalog.js";
import { html } from "../core/html.js";
import { amountOf, writeNumber } from "../core/numbers.js";
import { basisWords, say, wordsOf } from "../core/words.js";
import { field, OWN_TITLES } from "../forms/fields.js";
import { folded, grid, section } from "../forms/frames.js";
import { inWords } from "../forms/in-words.js";
import { hasNoTolls, hasOtherRate } from "../forms/leases.js";
import { childOf, placeAt } from "../forms/places.js";
import { authorField } from "../forms/running.js";
import { fileWarnings } from "../workbook/view.js";
import { OTHER_RATE } from "./terms.js";

const BASICS = ["inflation", "subsidy_ratio", "equity_ratio", "tax_rate"];

function rateWords(given) {
  const rate = given?.real_rate ?? given;
  const official = officialRates().find(({ name }) => name === rate);
  if (official)
    return `${writeNumber(official.rate, "percent")} ${basisWords(official.basis)} · ${wordsOf(official, "purpose")}`;
  return typeof rate === "object" || rate == null
    ? ""
    : `${writeNumber(rate, "percent")} ${basisWords(given.real_rate == null ? "nominal" : "real")}`;
}

const lacks = (words) => html`<span class="doubt">${words}</span>`;

// Each is a title, the path to change, and what stands there.
function linesOf(root) {
  const {
    project = {},
    demand,
    insolvency,
    public: comparator,
    discount_rate,
    agreed_return,
    alternatives,
  } = root.value;
  const written = (path) => {
    const { value, shape } = placeAt(root, path);
    return inWords(value ?? shape.default, root.shape, path);
  };
  const stated = (...paths) => paths.map((path) => `${placeAt(root, path).title} ${written(path)}`).join(", ");
  // A term that the file did not give is easily missed, and its default of 0 changes every figure.
  const basics = BASICS.map((name, at) => {
    const words = stated(`project.${name}`);
    return [
      at ? ", " : "",
      project[name] == null ? lacks(`${words} ${say("(not entered)", "(입력하지 않음)")}`) : words,
    ];
  });
  const support = ["lease", "availability_payment", "guaranteed_dscr"].filter((name) => project[name] != null);
  const contract = [
    ...(project.scheme ? [written("project.scheme")] : []),
    ...support.map((name) => stated(`project.${name}`)),
  ];
  const shares = Object.entries(insolvency?.termination ?? {}).filter(
    ([name, share]) => name.endsWith("_share") && [share].flat().some(amountOf),
  );
  const payment = shares.length
    ? stated(...shares.map(([name]) => `insolvency.termination.${name}`))
    : lacks(say("nothing is paid at termination", "해지시지급금 없음"));
  const NO_DEMAND = say(
    "None: demand is exactly as forecast, so a guarantee may seem free.",
    "없음. 수요가 추정치와 같다고 보므로 정부 보장의 부담이 작게 나옵니다.",
  );
  const NO_DEFAULT = say(
    "None: the company never fails, so nothing is paid at termination.",
    "없음. 부도가 나지 않는다고 보므로 해지시지급금이 빠집니다.",
  );
  const NO_PUBLIC = say("None, so there is no value for money.", "없음. 적격성(VfM)을 구하지 않습니다.");
  const NO_RETURN = say(
    "None, so shareholders' losses and net value for money are not computed.",
    "없음. 출자자 손실과 순 적격성을 구하지 않습니다.",
  );
  const NO_TOLL = say("None, so the toll that would earn it is not found.", "없음. 필요 사용료를 구하지 않습니다.");
  const toll = [
    placeAt(root, "agreed_return").title,
    "agreed_return",
    agreed_return == null ? lacks(NO_TOLL) : written("agreed_return"),
  ];
  return [
    [say("Prices and financing", "물가와 재원조달"), "project.inflation", basics],
    [say("Contract", "협약 조건"), "project.scheme", contract.join("; ") || say("No guarantee", "보장 없음")],
    [
      say("Demand risk", "수요 위험"),
      "demand",
      demand
        ? stated("demand.bias", "demand.forecast_error", "demand.annual_volatility")
        : hasNoTolls(project)
          ? say("None: users pay nothing.", "없음. 사용료 수입이 없는 사업입니다.")
          : lacks(NO_DEMAND),
    ],
    [
      say("Default", "부도와 해지"),
      "insolvency",
      insolvency ? [stated("insolvency.shareholder_support"), ", ", payment] : lacks(NO_DEFAULT),
    ],
    [
      say("Public project", "정부실행대안"),
      "public",
      comparator
        ? stated("public.construction_cost_ratio", "public.operating_cost_ratio", "public.revenue_ratio")
        : lacks(NO_PUBLIC),
    ],
    [
      say("Discount rate", "할인율"),
      "discount_rate",
      [
        rateWords(discount_rate) || lacks(say("Not given.", "입력하지 않았습니다.")),
        " ",
        hasOtherRate(root.draft) ? lacks(OTHER_RATE) : "",
      ],
    ],
    [OWN_TITLES.discount_rate, "project.discount_rate", rateWords(project.discount_rate) || lacks(NO_RETURN)],
    ...(hasNoTolls(project) ? [] : [toll]),
    [
      say("Alternatives", "대안"),
      "alternatives",
      alternatives?.map(({ name }) => name).join(", ") || say("None", "없음"),
    ],
  ];
}

// `show` goes to the field at a path.
export function reviewStep(root, show) {
  const change = say("Change", "고치기");
  const line = ([title, path, words]) =>
    html`<tr><th scope="row">${title}</th><td>${words}</td>
      <td class="n"><button type="button" class="plain" aria-label="${title}: ${change}" @click=${() => show(path)}>${change}</button></td></tr>`;
  return section(
    "review",
    say("What will be run", "실행할 내용"),
    "",
    fileWarnings(root.draft),
    html`<table class="review"><tbody>${linesOf(root).map(line)}</tbody></table>`,
    grid(authorField()),
    folded(
      ["draws", "seed", "sampler"].map((name) => childOf(root, name)),
      field,
    ),
  );
}

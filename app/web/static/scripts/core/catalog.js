// What the service offers: its routes and schemas, and its examples, official rates and warning codes.

import { remote } from "./remote.js";
import { read } from "./service.js";
import { page } from "./words.js";

let api;

export async function loadCatalog() {
  api = await read("openapi.json");
}

export const schemaNamed = (name) => api.components.schemas[name];

export const routeOf = (kind, mode = page.kinds[kind].modes[0]) => `v1/${mode}s/${kind}`;

const operationOf = (kind) => api.paths[`/${routeOf(kind)}`].post;

// The kind's own request, without the stored case that may stand for it.
export function requestShape(kind) {
  const { schema } = operationOf(kind).requestBody.content["application/json"];
  return schema.anyOf?.[0] ?? schema;
}

export function resultShape(kind) {
  const { responses } = operationOf(kind);
  return (responses[201] ?? responses[202]).content["application/json"].schema.allOf[1].properties.result;
}

const listed = (url, part) => remote(url, () => read(url)).value?.[part] ?? [];

export const examplesOf = (kind) => listed("v1/examples", "items").filter((example) => example.kind === kind);

export const officialRates = () => listed("v1/reference/rates", "items");

export const warningCode = (code) => listed("v1/reference/codes", "warnings").find((known) => known.code === code);

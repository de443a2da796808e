// A span's name becomes the operation of its call. Senders put URLs and statements there, so what
// could be a secret is cut out before the name is kept.
import { withoutCredentials } from "./address.ts";
import { firstOf, OPERATION_KEYS, STORE_KEYS } from "./attribute-keys.ts";
import type { Attributes } from "./span.ts";

const MAX_LENGTH = 120;
/** Enough to see the `@` that ends even a long password. */
const MAX_LENGTH_READ = 4096;
const SQL_VERB =
  /^[\s(]*(select|insert|update|delete|merge|upsert|replace|with|create|alter|drop|grant|call|exec|execute|set|match)\s/i;
const SQL_BODY = /\s(?:from|into|set|where|values|table|user|as|to|on)\s|['"=(*;]|^\s*select\s+\d/i;
const GRAPHQL = /^\s*((?:query|mutation|subscription)(?:\s+\w+)?)\s*[({]/;
/** A question mark inside a route template, as in `/items/{id?}`, starts no query. */
const QUERY = /\?(?![}/)]|$).*|[#;][^\s=#;]*=.*/s;
const FIRST_WORD = /^[\s(]*([A-Za-z_][\w.-]*)/;

export function operationOf(name: string, attributes: Attributes): string {
  name = name.slice(0, MAX_LENGTH_READ);
  const isDatabase = firstOf(attributes, STORE_KEYS.databaseSystem) !== "" ||
    firstOf(attributes, STORE_KEYS.databaseName) !== "";
  const operation = isDatabase ? databaseOperation(name, attributes) : withoutSecrets(name);
  return operation.length > MAX_LENGTH
    ? `${operation.slice(0, MAX_LENGTH - 1).toWellFormed()}…`
    : operation;
}

/** Even two words may be a whole statement (`AUTH hunter2`), so one is all that is taken. */
function databaseOperation(name: string, attributes: Attributes): string {
  const verb = FIRST_WORD.exec(firstOf(attributes, OPERATION_KEYS.verb) || name)?.[1] ?? "";
  return `${verb} ${firstOf(attributes, OPERATION_KEYS.collection)}`.trim();
}

function withoutSecrets(name: string): string {
  const verb = SQL_VERB.exec(name)?.[1];
  if (verb && !/^\s*\w+\s+\//.test(name) && SQL_BODY.test(name)) return verb;
  const kept = GRAPHQL.exec(name)?.[1] ?? name.replace(QUERY, "");
  return /@|\/\//.test(kept) ? kept.replace(/\S+/g, withoutCredentials) : kept;
}

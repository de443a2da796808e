// Shorthand for the JSON Schemas in the OpenAPI description.

export type Schema = Record<string, unknown>;

function described(schema: Schema, description?: string): Schema {
  return description === undefined ? schema : { ...schema, description };
}

export function string(description?: string): Schema {
  return described({ type: "string" }, description);
}

export function number(description?: string): Schema {
  return described({ type: "number" }, description);
}

export function integer(description?: string): Schema {
  return described({ type: "integer" }, description);
}

export function boolean(description?: string): Schema {
  return described({ type: "boolean" }, description);
}

export function choice(values: readonly unknown[], description?: string): Schema {
  return described({ enum: values }, description);
}

export function list(items: Schema, description?: string): Schema {
  return described({ type: "array", items }, description);
}

export function dictionary(values: Schema, description?: string): Schema {
  return described({ type: "object", additionalProperties: values }, description);
}

/** A name that ends in `?` is optional. */
export function object(fields: Record<string, Schema>, description?: string): Schema {
  const entries = Object.entries(fields);
  return described({
    type: "object",
    properties: Object.fromEntries(entries.map(([key, value]) => [key.replace(/\?$/, ""), value])),
    required: Object.keys(fields).filter((key) => !key.endsWith("?")),
  }, description);
}

export function ref(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

/** What a setting may be: a part of JSON Schema, and the three keys at the end, which only the validator reads. */
export interface Rule {
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly (string | number)[];
  readonly type?: 'string' | 'number' | 'boolean' | 'array' | 'object';
  readonly pattern?: string;
  readonly exclusiveMinimum?: number;
  readonly items?: Rule;
  readonly minItems?: number;
  readonly properties?: Rules;
  readonly additionalProperties?: Rule | false;
  readonly propertyNames?: Rule;
  readonly oneOf?: readonly { readonly required: readonly string[] }[];
  readonly dependencies?: Readonly<Record<string, readonly string[]>>;

  /** Completes the sentence "It must be". */
  readonly wanted: string;
  /** What a schema cannot say. It gets only values that fit the rest of the rule. */
  readonly test?: (value: never) => boolean;
  /** The keys that mean something, in an object that takes any. One that nearly spells one of them is a slip. */
  readonly usualKeys?: readonly string[];
}

export type Rules = Readonly<Record<string, Rule>>;

/** A setting with its meaning, and with what holds when it is left out. */
export function setting(description: string, rule: Rule, byDefault?: unknown): Rule {
  return { description, ...rule, ...(byDefault !== undefined && { default: byDefault }) };
}

export function text(wanted = 'a string', pattern?: RegExp): Rule {
  return { type: 'string', wanted, ...(pattern && { pattern: pattern.source }) };
}

export function choice(...values: readonly (string | number)[]): Rule {
  const shown = values.map((value) => JSON.stringify(value));
  return { enum: values, wanted: shown.length > 2 ? `one of ${values.join(', ')}` : shown.join(' or ') };
}

export function listOf(wanted: string, items: Rule): Rule {
  return { type: 'array', items, wanted };
}

/** An object whose keys the user chooses. */
export function mapOf(wanted: string, values: Rule): Rule {
  return { type: 'object', additionalProperties: values, wanted };
}

/** An object with these keys and no others. */
export function group(properties: Rules): Rule {
  return { type: 'object', properties, additionalProperties: false, wanted: 'an object' };
}

export const FLAG: Rule = { type: 'boolean', wanted: 'true or false' };
export const POSITIVE: Rule = { type: 'number', exclusiveMinimum: 0, wanted: 'a number above 0' };
export const TEXTS = mapOf('an object whose values are strings', text());

/** The rule as a JSON Schema of draft 7, which every editor reads. */
export function schemaOf(rule: Rule): object {
  const { wanted: _wanted, test: _test, usualKeys: _usualKeys, ...keywords } = rule;
  const { items, properties, additionalProperties, propertyNames } = rule;
  return {
    ...keywords,
    ...(items && { items: schemaOf(items) }),
    ...(properties && {
      properties: Object.fromEntries(Object.entries(properties).map(([key, inner]) => [key, schemaOf(inner)])),
    }),
    ...(additionalProperties && { additionalProperties: schemaOf(additionalProperties) }),
    ...(propertyNames && { propertyNames: schemaOf(propertyNames) }),
  };
}

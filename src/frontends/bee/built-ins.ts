import type { Builtin } from '../../ir/builtin.js';
import { allConversions } from '../../runtime/bee/conversions.generated.js';
import type { Conversion } from '../../runtime/bee/conversions/convert.js';
import { bee } from '../bee.generated.js';

/** A built-in conversion, in each of the forms in which code can use it. */
export interface BuiltInConversion {
  readonly shape: Conversion;
  readonly direct: Builtin;
  /** Gives `shape` at run time. */
  readonly descriptor: Builtin;
}

const BY_SPELLING = new Map([
  ...Object.values(bee).map((builtin) => [builtin.name.toLowerCase(), builtin] as const),
  ...Object.values(bee).flatMap((builtin) => builtin.spellings.map((spelling) => [spelling, builtin] as const)),
]);

const ALL = allConversions().flatMap((shape): BuiltInConversion[] => {
  const direct = BY_SPELLING.get(shape.names[0] ?? '');
  if (!direct) return [];
  const descriptor: Builtin = {
    ...direct,
    name: `${direct.name}Conversion`,
    takesPage: false,
    parameters: [],
    returns: 'unknown',
    effects: [],
    implementation: () => shape,
  };
  return [{ shape, direct, descriptor }];
});

/** By each name that a template can use. */
export const CONVERSIONS: ReadonlyMap<string, BuiltInConversion> = new Map(
  ALL.flatMap((each) => each.shape.names.map((name) => [name, each] as const)),
);

/** By the built-in of either form. */
export const CONVERSION_OF: ReadonlyMap<Builtin, BuiltInConversion> = new Map(
  ALL.flatMap((each) => [each.direct, each.descriptor].map((builtin) => [builtin, each] as const)),
);

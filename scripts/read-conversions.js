// BEE's conversions: the built-ins of src/runtime/bee whose comment has a `@conversion` tag.

const INPUTS = { string: 'text', Table: 'array', Value: 'either', boolean: 'defined' };

/** `@conversion alters` marks one that changes its input, and `@conversion raw` one that handles `@value` itself. */
export function conversionsAmong(builtins) {
  return builtins
    .filter(({ tags }) => tags.conversion)
    .map((builtin) => {
      const { name, tags, takesPage, parameters } = builtin;
      const [input, ...args] = parameters;
      const shape = {
        names: [tags.name?.[0] ?? name.toLowerCase(), ...(tags.alias ?? [])],
        input: INPUTS[input.typeName],
        cuts: args.length > 1 || args[0]?.arity === 'rest',
        isRaw: tags.conversion[0] === 'raw',
        alters: tags.conversion[0] === 'alters',
        takesPage,
      };
      return { ...builtin, args, shape };
    });
}

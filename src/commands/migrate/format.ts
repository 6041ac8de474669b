/** Prettier's options, which the project's `package.json` also gets. Markup and SQL in a literal are a page's own bytes. */
export const FORMAT = { singleQuote: true, printWidth: 120, embeddedLanguageFormatting: 'off' } as const;

type Formatter = (typeof import('oxfmt'))['format'];

let loading: Promise<Formatter | undefined> | undefined;

/** TypeScript as Prettier would leave it. oxfmt gives the same text four times as fast. It throws for a syntax error. */
export async function formatted(code: string): Promise<string> {
  const format = await formatter();
  if (!format) return code;
  const { code: text, errors } = await format('module.ts', code, FORMAT);
  if (errors[0]) throw new SyntaxError(`${errors[0].message}\n${errors[0].codeframe ?? ''}`.trimEnd());
  return text;
}

/** oxfmt's binary is an optional package, which an install can leave out. The code is then right, but not laid out. */
export async function canFormat(): Promise<boolean> {
  return (await formatter()) !== undefined;
}

function formatter(): Promise<Formatter | undefined> {
  return (loading ??= import('oxfmt')
    .then(async ({ format }) => (await format('module.ts', '', FORMAT), format))
    .catch(() => undefined));
}

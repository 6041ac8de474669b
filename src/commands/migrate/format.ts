/** Prettier's options, which the project's `package.json` also gets. Markup and SQL in a literal are a page's own bytes. */
export const FORMAT = { singleQuote: true, printWidth: 120, embeddedLanguageFormatting: 'off' } as const;

/** TypeScript as Prettier would leave it. oxfmt gives the same text four times as fast. It throws for a syntax error. */
export async function formatted(code: string): Promise<string> {
  const { format } = await import('oxfmt');
  const { code: text, errors } = await format('module.ts', code, FORMAT);
  if (errors[0]) throw new SyntaxError(`${errors[0].message}\n${errors[0].codeframe ?? ''}`.trimEnd());
  return text;
}

/** `\%` and `\_` keep their backslash, for `like`. */
const ESCAPES: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

/** The value of a MySQL string, from what stands between its two `mark`s. */
export function unescapeString(body: string, mark: string): string {
  if (!body.includes('\\') && !body.includes(mark)) return body;
  return body.replace(mark === "'" ? /\\([^])|''/g : /\\([^])|""/g, (_, escaped?: string) =>
    escaped === undefined ? mark : (ESCAPES[escaped] ?? escaped),
  );
}

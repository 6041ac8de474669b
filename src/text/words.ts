/** A site's text must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => (control === '\t' ? ' ' : '\uFFFD'));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** As "a, b, c and 7 more". */
export function someOf(names: readonly string[], limit = 3): string {
  const rest = names.length > limit ? ` and ${(names.length - limit).toLocaleString('en')} more` : '';
  return names.slice(0, limit).join(', ') + rest;
}

const OPENS_REFERENCE = /\{[#@]?(?:[\w\u0100-\uffff]+[%:}]|[\w\u0100-\uffff]*(?:[=|{]|$))/;

/** If not, as for `if (a) { b(); }`, the text expands to itself, and so does any that is joined from such texts. */
export function mayHoldReference(text: string): boolean {
  return OPENS_REFERENCE.test(text);
}

/** For each `{` that has a partner, where that is. One pass finds them all, however many are left open. */
export function pairBraces(text: string): Map<number, number> {
  const partners = new Map<number, number>();
  const open: number[] = [];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (brace === '{') open.push(index);
    else if (open.length > 0) partners.set(open.pop() ?? 0, index);
  }
  return partners;
}

/** Cuts a text at its outermost braces. What stood in a pair comes as `{ inner }`. */
export function splitBraces(text: string): (string | { readonly inner: string })[] {
  const partners = pairBraces(text);
  const parts: (string | { inner: string })[] = [];
  let done = 0;
  for (let open = text.indexOf('{'); open >= 0; open = text.indexOf('{', Math.max(done, open + 1))) {
    const close = partners.get(open);
    if (close === undefined) continue;
    parts.push(text.slice(done, open), { inner: text.slice(open + 1, close) });
    done = close + 1;
  }
  return [...parts, text.slice(done)];
}

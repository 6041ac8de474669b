const OPENS_REFERENCE = /\{[#@]?(?:[\w\u0100-\uffff]+[%:}]|[\w\u0100-\uffff]*(?:[=|{]|$))/;

/** If not, as for `if (a) { b(); }`, the text expands to itself, and so does any that is joined from such texts. */
export function mayHoldReference(text: string): boolean {
  return OPENS_REFERENCE.test(text);
}

/** At each `{` that has a partner, where that is, and 0 elsewhere. One pass finds them all, however many are left open. */
export function pairBraces(text: string): Int32Array {
  const partners = new Int32Array(text.length);
  // Until it is closed, a brace holds the place of the open one before it.
  let open = -1;
  for (const brace = /[{}]/g; brace.test(text);) {
    const index = brace.lastIndex - 1;
    if (text[index] === '{') [partners[index], open] = [open, index];
    else if (open >= 0) open = exchange(partners, open, index);
  }
  while (open >= 0) open = exchange(partners, open, 0);
  return partners;
}

/** Cuts a text at its outermost braces. What stood in a pair comes as `{ inner }`. */
export function splitBraces(text: string): (string | { readonly inner: string })[] {
  if (!text.includes('{')) return [text];
  const partners = pairBraces(text);
  const parts: (string | { inner: string })[] = [];
  let done = 0;
  for (let open = text.indexOf('{'); open >= 0; open = text.indexOf('{', Math.max(done, open + 1))) {
    const close = partners[open];
    if (!close) continue;
    parts.push(text.slice(done, open), { inner: text.slice(open + 1, close) });
    done = close + 1;
  }
  return [...parts, text.slice(done)];
}

function exchange(items: Int32Array, index: number, item: number): number {
  const before = items[index] ?? -1;
  items[index] = item;
  return before;
}

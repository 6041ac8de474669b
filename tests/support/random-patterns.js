import fc from 'fast-check';

const pick = (...values) => fc.constantFrom(...values);
const joined = (item, maxLength, separator = '', minLength = 0) =>
  fc.array(item, { minLength, maxLength }).map((items) => items.join(separator));

const BYTES = ['a', 'a', 'b', 'c', 'A', '.', '[ab]', '[^a]', '\\w', '\\s', '\\W', '\\n', '\\xe9'];
const ANCHORS = ['^', '$', '\\b', '\\B', '\\z', '\\Z'];
const COUNTS = ['', '', '', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{1,2}', '{0,2}?', '{2,}'];

function patternsOf({ openers, counts, others }) {
  const count = pick(...counts);
  const alternatives = (depth) => {
    const byte = fc.tuple(pick(...BYTES), count).map((parts) => parts.join(''));
    const group = () =>
      fc.tuple(pick(...openers), alternatives(depth - 1), count).map(([start, body, end]) => `${start}${body})${end}`);
    const item = fc.oneof(byte, byte, pick(...ANCHORS, ...others), ...(depth > 0 ? [group(), group()] : []));
    return fc.oneof(joined(item, 4, '', 1), joined(joined(item, 3), 3, '|', 1));
  };
  return fc.record({ source: alternatives(2), flags: pick('', 'sD', 'sD', 'm', 'i') });
}

/** Those that re2js can take. */
export const regularPatterns = patternsOf({ openers: ['(', '(', '(?:'], counts: COUNTS, others: [] });

export const anyPatterns = patternsOf({
  openers: ['(', '(', '(', '(?:', '(?>', '(?=', '(?!', '(?i:'],
  counts: [...COUNTS, '*+', '?+'],
  others: ['\\1', '\\2?', '(?<=a|bc)', '(?<!\\w)', '(?<=(.))', '(?i)', '\\R'],
});

export const subjects = joined(pick('a', 'a', 'a', 'b', 'b', 'c', 'A', ' ', '\n', '\xe9'), 9);

/** What two engines must agree on. */
export const shown = (match) => match && [match.index, ...Array.from(match, (text) => text ?? null)];

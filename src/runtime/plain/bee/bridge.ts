// Between the ordinary strings of plain code and the byte strings of the runtime.
import { type Codec, codecFor } from '../../../text/codec.js';
import { mark, plain } from '../../../text/marks.js';
import { numberText } from '../../bee/values/numbers.js';

/** A string, or a number that stands for its digits. */
export type Text = string | number;

/** All BEE pages of a project have one character set, so a conversion needs no page to count bytes. */
let codec: Codec = codecFor();

export function useCodec(own: Codec): void {
  codec = own;
}

export function toBytes(text: Text): string {
  return typeof text === 'number' ? numberText(text) : codec.encode(text);
}

/** No parser takes any of it for punctuation. */
export function toData(text: Text): string {
  return mark(toBytes(text));
}

export function fromBytes(bytes = ''): string {
  return codec.decode(plain(bytes));
}

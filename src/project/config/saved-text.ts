import { findPasted } from '../../text/pasted.js';
import { fromUtf16 } from '../../text/utf16.js';

/** A file of settings as byte text, however it was saved: UTF-16 becomes UTF-8, and a BOM and a final Ctrl-Z go. */
export function savedText(bytes: string): string {
  return (fromUtf16(bytes) ?? bytes).replace(/^\xef\xbb\xbf/, '').replace(/(?<!\x1a)\x1a+[\r\n]*$/, '');
}

/** Why a line of such a file makes no sense, if a character was pasted into it. */
export function pastedInLine(line: string): string | undefined {
  const problem = findPasted(line, 0, line.length)?.problem;
  return problem && `${problem.message} ${problem.hint}`;
}

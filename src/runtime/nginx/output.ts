import type { PageContext } from '../core/page.js';
import { escapeHtml } from '../ssi/encodings.js';
import { inPieces } from '../ssi/pieces.js';
import { percentEncode } from '../../text/urls.js';
import { ERROR_TEXT, nginxState } from './state.js';

/**
 * @builtin pure
 * @role encodes
 */
export function encode(text: string, encoding: string): string {
  if (encoding === 'url') return inPieces(text, (piece) => percentEncode(piece, /[^!-~]|["#%'<>\\^`{|}]/g));
  return encoding === 'entity' ? escapeHtml(text) : text;
}

/** @builtin state */
export function errorText(page: PageContext): string {
  return page.frame.errorText ?? ERROR_TEXT;
}

/**
 * Sets the format of `date_local` and `date_gmt` for the running file.
 * @builtin acts
 */
export function setTimeFormat(page: PageContext, format: string): void {
  page.state(nginxState).timeFormats.set(page.frame, format);
}

import type { Template } from '../core/files.js';
import type { Frame } from '../core/page.js';
import type { Captures } from '../regex/pattern.js';

interface NginxState {
  /** Of the last match that succeeded, in any file. It ends at the last group that took part. */
  captures: Captures;
  readonly blocks: Map<string, Template>;
  readonly timeFormats: Map<Frame, string>;
}

export const nginxState = (): NginxState => ({ captures: [], blocks: new Map(), timeFormats: new Map() });

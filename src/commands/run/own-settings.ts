import { resolve } from 'node:path';
import type { Limits } from '../../runtime/core/limits.js';
import type { Settings } from '../../runtime/core/world.js';

export interface OwnChoices {
  /** The folder for `File` and `CopyFile`. By default the config's, or else the current one. */
  readonly files?: string;
  readonly debug?: boolean;
}

/** What differs for a program in the terminal. */
export const OWN_LIMITS: Partial<Limits> = { seconds: Infinity, outputBytes: Infinity, memoryBytes: Infinity };

/** A site's settings for a program that its owner runs: with no limit on time, output or memory, and every port granted. */
export function ownSettings(settings: Settings, choices: OwnChoices = {}): Settings {
  const { basic: config, limits } = settings;
  const files = choices.files === undefined ? (config?.files ?? resolve()) : resolve(choices.files);
  const basic = { files, databases: ['*'], mail: true, debug: choices.debug ?? config?.debug };
  return { ...settings, basic, limits: { ...limits, ...OWN_LIMITS } };
}

import type { Limits } from '../../runtime/core/limits.js';
import type { FolderRules, StoredRegex } from '../../server/gate/rules.js';

/** The call that makes a build's gate, and the export of `ssic/host` that it needs. */
export function gateCode(
  folders: readonly { readonly folder: string; readonly rules: FolderRules }[],
  { patternInputBytes, patternSteps }: Limits,
): { name: string; expression: string } {
  let needsEngine = false;
  const rules = JSON.stringify(
    folders.map(({ folder, rules }) => [folder, rules]),
    (key, value: unknown) => {
      // The lines of the rules are for reports.
      if (key === 'at' && (typeof value !== 'string' || value.includes('.htaccess:'))) return undefined;
      needsEngine ||= value instanceof Object && 'exec' in value && !(value as Partial<StoredRegex>).harmless;
      return value;
    },
  );
  return needsEngine
    ? { name: 'createGate', expression: `createGate(${rules}, ${JSON.stringify({ patternInputBytes, patternSteps })})` }
    : { name: 'createPlainGate', expression: `createPlainGate(${rules})` };
}

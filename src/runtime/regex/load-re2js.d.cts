import type * as Re2js from 're2js' with { 'resolution-mode': 'import' };

export function loadRe2js(): typeof Re2js;

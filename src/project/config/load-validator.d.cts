import type * as Validator from './validate.js' with { 'resolution-mode': 'import' };

export function loadValidator(): typeof Validator;

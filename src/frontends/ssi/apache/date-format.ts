import type { Builder } from '../../../ir/builder.js';
import type { Expr, Stmt } from '../../../ir/nodes.js';
import { apache } from '../../apache.generated.js';

/** A new format also rewrites the three variables that hold a date, and no other. */
export function lowerDateFormat(at: Builder, format: Expr | string): Stmt {
  const reach = ['DATE_LOCAL', 'DATE_GMT', 'LAST_MODIFIED'].map((name) => at.variable(name));
  return at.do({ ...at.call(apache.setDateFormat, format), reach });
}

export type Unit = 'year' | 'month' | 'day' | 'second';

/** One item of a date's text. Months count from 1, weekdays from Sunday as 0, and zones in seconds east. */
export type Item =
  | { readonly kind: 'date'; readonly year?: number; readonly month: number; readonly day?: number }
  | { readonly kind: 'year'; readonly year: number }
  | { readonly kind: 'time'; readonly seconds: number }
  | { readonly kind: 'zone'; readonly offset: number }
  | { readonly kind: 'stamp'; readonly seconds: number }
  /** 0 is that day or the next such, 1 the next such, and -1 the last such. */
  | { readonly kind: 'weekday'; readonly day: number; readonly direction: number }
  | { readonly kind: 'shift'; readonly unit: Unit; readonly amount: number }
  | { readonly kind: 'ago' };

/** Both sides still hold their variables and escapes. */
export type Condition =
  | { readonly left: string; readonly operator?: undefined }
  | { readonly left: string; readonly operator: '=' | '!='; readonly right: string; readonly isPattern: boolean };

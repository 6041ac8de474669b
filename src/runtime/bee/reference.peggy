// Values and names, for the compiler and for text that arrives at run time. A code unit above 255 is a visitor's byte,
// or to the compiler a value yet to come. It can be a part of a name, a key or an argument, and never punctuation.
// @start Reference: import('./ast.js').Reference | null
// @start Target: import('./ast.js').WrittenName | null

Reference
  = prefix:$[#@]? variable:(Variable / &"=" { return null; }) assigned:("=" @$[^|]*)? conversion:("|" @Conversion)? !.
    { return { prefix, variable, assigned, conversion }; }
  / Other

Conversion
  = name:$[^:]+ argument:(":" @$.*)? { return { name, argument }; }

Variable
  = name:Name element:(":" @$[^=|]*)? { return { ...name, element }; }

// What a command names. `class%` is the whole class.
Target
  = name:Name element:(":" @$.*)? !. { return { ...name, element }; }
  / className:Word "%" !. { return { className, name: '', element: null }; }
  / Other

Name
  = className:("scheme" / "file" / "upload" / "text") "%" name:$([^&|=]+ "&" Word?) { return { className, name }; }
  / className:(@Word "%")? name:Word { return { className, name }; }

Word = $[A-Za-z0-9_\u0100-\uffff]+

Other = .* { return null; }

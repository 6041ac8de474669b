// Values and names, for the compiler and for text that arrives at run time. A code unit above 255 is a visitor's byte,
// or to the compiler a value yet to come. It can be a part of a name, a key or an argument, and never punctuation.
// @start Reference: import('./ast.js').Reference | null
// @start Target: import('./ast.js').WrittenName | null

Reference
  = prefix:$[#@]? variable:(Variable / &"=" { return null; }) assigned:("=" @$($[^|]|1..4096|)*)? conversion:("|" @Conversion)? !.
    { return { prefix, variable, assigned, conversion }; }
  / Other

Conversion
  = name:$[^:]+ argument:(":" @Rest)? { return { name, argument }; }

Variable
  = name:Name element:(":" @$($[^=|]|1..4096|)*)? { return { ...name, element }; }

// What a command names. `class%` is the whole class.
Target
  = name:Name element:(":" @Rest)? !. { return { ...name, element }; }
  / className:Word "%" !. { return { className, name: '', element: null }; }
  / Other

Name
  = className:("scheme" / "file" / "upload" / "text") "%" name:$([^&|=]+ "&" Word?) { return { className, name }; }
  / className:(@Word "%")? name:Word { return { className, name }; }

Word = $[A-Za-z0-9_\u0100-\uffff]+

// Peggy makes an array of all that a repetition matches, so long runs are taken in parts.
Rest = $($.|1..4096|)*

Other = Rest { return null; }

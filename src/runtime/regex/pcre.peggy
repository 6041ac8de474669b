// PCRE2 patterns over bytes.
// @start Pattern: import('./ast.js').Alternatives

{{
  const CONTROLS = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };
  const byte = (code) => ({ kind: 'Byte', code });
  const literal = (character) => byte(character.charCodeAt(0));
  const unsupported = (feature) => ({ kind: 'Unsupported', feature });
}}

{
  // Both of these change how the rest of a pattern is read, so the parser keeps them. No rule backtracks over a group.
  let groups = 0;
  const modes = [{ x: false, n: false }];

  function enterGroup() {
    if (modes.push({ ...modes.at(-1) }) > 250) error('groups are nested too deeply');
  }

  function setModes({ on, off }) {
    const mode = modes.at(-1);
    for (const letter of 'xn') mode[letter] = !off.includes(letter) && (on.includes(letter) || mode[letter]);
  }
}

Pattern
  = Alternatives

Alternatives
  = Sequence|1.., "|"|

Sequence
  = items:(Ignored @Piece)* Ignored { return items.flat(); }

Ignored
  = ("(?#" [^)]* ")" / "\\Q\\E" / "\\E" / &{ return modes.at(-1).x; } ([ \t-\r\x85] / "#" [^\n]*))*

Piece
  = "(?" options:Options ")" { setModes(options); return options; }
  / Anchor
  / items:(Quoted / Atom) repeat:(Ignored @Quantifier)?
    {
      const all = [items].flat();
      return repeat ? [...all.slice(0, -1), { kind: 'Repeat', item: all.at(-1), ...repeat }] : all;
    }

Quantifier
  = bounds:Bounds mode:$[?+]? { return { least: bounds[0], most: bounds[1], mode }; }

Bounds
  = "*" { return [0, Infinity]; }
  / "+" { return [1, Infinity]; }
  / "?" { return [0, 1]; }
  / "{" least:Integer comma:","? most:Integer? "}" { return [least, comma ? (most ?? Infinity) : least]; }

Anchor
  = mark:([$^] / "\\" @[AGzZbB] / "[[:" @[<>] ":]]") { return { kind: 'Anchor', mark }; }

Quoted
  = "\\Q" characters:(!"\\E" @.)+ { return characters.map(literal); }

Atom
  = Group
  / Class
  / "." { return { kind: 'Dot' }; }
  / "\\" @(Backreference / [RNC] { return { kind: 'Escape', letter: text() }; } / [KX] { return unsupported(`\\${text()}`); } / Escape)
  / !Bounds character:[^\\()[|] { return literal(character); }

Group
  = "(" ("?" ([R&] / "P>" / [+-]? [0-9]) [^)]*) ")" { return unsupported('recursion'); }
  / "(*" [A-Z:] [^)]* ")" { return unsupported('a control verb'); }
  / feature:ForeignStart Alternatives ")" { modes.pop(); return unsupported(feature); }
  / "(?P=" to:Name ")" { return { kind: 'Backreference', to }; }
  / head:GroupStart body:Alternatives (")" / !. { error('a "(" is not closed'); })
    { modes.pop(); return { kind: 'Group', ...head, body }; }

ForeignStart
  = "(?(" [^)]* ")" { enterGroup(); return 'a conditional group'; }
  / "(?|" { enterGroup(); return 'a branch reset group'; }

GroupStart
  = "(" head:GroupKind
    {
      enterGroup();
      if (head.options) setModes(head.options);
      return head.opener === '' ? { ...head, number: ++groups } : head;
    }

GroupKind
  = "?" opener:(">" / "=" / "!" / "<=" / "<!") { return { opener }; }
  / "?" name:("P"? "<" @Name ">" / "'" @Name "'") { return { opener: '', name }; }
  / "?" options:Options ":" { return { opener: ':', options }; }
  / !"?" { return { opener: modes.at(-1).n ? ':' : '' }; }

Options
  = "^" on:$[imnsx]* { return { kind: 'Options', on, off: [...'imnsx'].filter((letter) => !on.includes(letter)).join('') }; }
  / on:$[imnsxJU]* off:("-" @$[imnsxJU]*)? { return { kind: 'Options', on, off: off ?? '' }; }

Backreference
  = to:(
      // A number from 10 up is an octal byte, unless that many groups came before it.
      !"0" @number:Integer &{ return number < 10 || number <= groups || /^[89]/.test(number); }
    / "g" @("{" @(Relative / Name) "}" / Relative)
    / "k" @("<" @Name ">" / "'" @Name "'" / "{" @Name "}")
    ) { return { kind: 'Backreference', to }; }
  / "g" [<'] [^>']* [>'] { return unsupported('recursion'); }

Relative
  = "-" back:Integer { return groups + 1 - back; }
  / Integer

Escape
  = letter:[dDhHsSvVwW] { return { kind: 'Escape', letter }; }
  / [pP] ("{" [^}]* "}" / .) { return unsupported('a Unicode property'); }
  / code:Code { return code > 255 ? error('an escape is over 255') : byte(code); }

Code
  = letter:[aefnrt] { return CONTROLS[letter]; }
  / "x" digits:("{" @$[0-9a-f]i+ "}" / !"{" @$[0-9a-f]i|..2|) { return Number.parseInt(`0${digits}`, 16); }
  / digits:("o{" @$[0-7]+ "}" / $[0-7]|1..3|) { return Number.parseInt(digits, 8); }
  / "c" character:[ -~] { return character.toUpperCase().charCodeAt(0) ^ 64; }
  / [^A-Za-z] { return text().charCodeAt(0); }

Class
  = Posix { error('a POSIX class must be inside brackets'); }
  / "[" negated:"^"? first:(&"]" @Member)? rest:(!"]" @Member)* "]"
    { return { kind: 'Class', negated: Boolean(negated), members: [first ?? [], ...rest].flat() }; }

Member
  = Quoted
  / ("\\Q\\E" / "\\E") { return []; }
  / from:Single to:("-" !"]" @Single)?
    {
      if (!to) return from;
      if (from.kind !== 'Byte' || to.kind !== 'Byte' || from.code > to.code) error('a range is not valid');
      return { kind: 'Range', from: from.code, to: to.code };
    }

Single
  = Posix
  / "\\b" { return byte(8); }
  / "\\" @Escape
  / character:[^\\] { return literal(character); }

Posix
  = "[:" negated:"^"? name:$[^\][:]* ":]" { return { kind: 'Posix', name, negated: Boolean(negated) }; }
  / "[" mark:[.=] (!(closer:[.=] "]" &{ return closer === mark; }) [^\]])* [.=] "]" { error('collating elements do not exist'); }

Name
  = $([A-Za-z_] [A-Za-z0-9_]*)

Integer
  = [0-9]+ { return Number(text()); }

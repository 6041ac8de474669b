// The tables of docs/basic.md, from the comments of the runtime's built-ins.
const code = (text) => `\`${text}\``;

export function basicBuiltins(builtins) {
  const rows = builtins
    .filter(({ tags }) => tags.signature && tags.basis)
    .map(({ summary, tags }) => {
      const examples = (tags.example ?? []).map((example) => example.split(' => ').map(code).join(' gives '));
      return `| ${tags.signature.map(code).join('<br>')} | ${[summary, ...examples].join('<br>')} | ${tags.basis[0]} |`;
    });
  return ['| Form | Meaning | Basis |', '| --- | --- | --- |', ...rows].join('\n');
}

export function basicConstants(groups) {
  const rows = groups.map(({ purpose, basis, values }) => {
    const list = Object.entries(values).map(([name, value]) => `${code(name)} ${JSON.stringify(value)}`);
    return `| ${purpose} | ${list.join(', ')} | ${basis} |`;
  });
  return ['| For | Constants | Basis |', '| --- | --- | --- |', ...rows].join('\n');
}

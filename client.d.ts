// The entry `ssic/client`: the types of imported templates.

declare module '*.shtml' {
  const render: import('./dist/runtime/embed/index.js').TemplateFunction;
  export default render;
}

declare module '*.shtm' {
  const render: import('./dist/runtime/embed/index.js').TemplateFunction;
  export default render;
}

declare module '*.shm' {
  const render: import('./dist/runtime/embed/index.js').TemplateFunction;
  export default render;
}

declare module '*.inc' {
  const render: import('./dist/runtime/embed/index.js').TemplateFunction;
  export default render;
}

declare module '*?ssic' {
  const render: import('./dist/runtime/embed/index.js').TemplateFunction;
  export default render;
}

import { renderPage } from './harness.js';

export const script = (statements) => `<script language="bee">${statements}</script>`;

/** A string stands for a site with just that `index.htm`. */
export const renderBee = (files, { query = '', ...options } = {}) =>
  renderPage(typeof files === 'string' ? { 'index.htm': files } : files, {
    dialect: 'bee',
    url: `/index.htm?${query}`,
    ...options,
  });

export const runScript = async (statements, options) => (await renderBee(script(statements), options)).text;

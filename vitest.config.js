import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'unit', include: ['tests/**/*.test.js'], exclude: ['tests/servers/**'], testTimeout: 60_000 } },
      { test: { name: 'servers', include: ['tests/servers/**/*.test.js'], testTimeout: 120_000 } },
    ],
  },
});

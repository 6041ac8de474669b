import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['tests/**/*.test.js'],
          exclude: ['tests/{servers,package}/**'],
          testTimeout: 60_000,
        },
      },
      { test: { name: 'servers', include: ['tests/servers/**/*.test.js'], testTimeout: 120_000 } },
      { test: { name: 'package', include: ['tests/package/**/*.test.js'], testTimeout: 600_000 } },
    ],
  },
});

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: {
      'spindle-sim/machines': source('machines/index.ts'),
      'spindle-sim/matchers': source('src/matchers.ts'),
      'spindle-sim': source('src/index.ts'),
    },
  },
  // Files share a worker's modules, and so its compiled charts. A test must leave no global changed.
  test: {
    isolate: false,
    maxWorkers: '100%',
    include: ['test/**/*.test.ts'],
    // The entry point gives the loader of scripts the library that they import.
    setupFiles: ['src/index.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

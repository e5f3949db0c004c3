import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** These are short files that run for long. Begun in order of size, they would leave one core working alone at the end. */
const LONG = /\/(?:answers-hold|docs|expectations|soak|roles|mutants)\.test\.ts$/;

class LongFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = ({ moduleId }: TestSpecification): number => Number(LONG.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => isLong(b) - isLong(a));
  }
}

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
    sequence: { sequencer: LongFirst },
    include: ['test/**/*.test.ts'],
    // The entry point gives the loader of scripts the library that they import.
    setupFiles: ['src/index.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const FILES: Record<string, string[]> = {
  // The package check installs things, so it has a command of its own.
  package: ['test/package/*.test.ts'],
  // The tests that need neither a pty nor a Unix shell.
  portable: [
    'test/{logger,model,rows}/*.test.ts',
    'test/terminal/{layout,property,sharing}.test.ts',
    'test/tasks/{tasks,task-property,failure-property}.test.ts',
    'test/render/plain.test.ts',
  ],
};

/** Without a record of earlier runs vitest starts with the largest files, and would end with one slow file running alone. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSlow = ({ moduleId }: TestSpecification): number =>
      Number(/\.pty\.|test\/project\/|from-git/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    include: FILES[mode] ?? ['test/!(package)/*.test.ts'],
    // Most of the time goes to waiting for other processes, so even two cores have room for this many.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    setupFiles: ['test/support/setup.ts'],
    // These limits only catch a test that hangs. No test asserts on speed.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    unstubEnvs: true,
    restoreMocks: true,
  },
}));

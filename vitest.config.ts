import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    // The package check installs things, so it has a command of its own.
    include: [mode === 'package' ? 'test/package/*.test.ts' : 'test/!(package)/*.test.ts'],
    // Most of the time goes to waiting for other processes, so even two cores have room for this many.
    maxWorkers: 3,
    setupFiles: ['test/support/setup.ts'],
    // Only limits for a test that hangs: none of them asserts on speed.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    unstubEnvs: true,
    restoreMocks: true,
  },
}));

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Only a limit for a test that hangs: none of them asserts on speed.
    testTimeout: 120_000,
    unstubEnvs: true,
    restoreMocks: true,
  },
});

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Generous, so that a slow machine never fails a test. Speed is measured in bench/.
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});

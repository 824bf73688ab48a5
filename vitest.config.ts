import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The official-profile checker lies outside the project, and gets its packages from here.
  resolve: { dedupe: ['@medplum/core', '@medplum/definitions'] },
  test: {
    include: ['test/**/*.test.ts'],
    // Generous, so that a slow machine never fails a test. Speed is measured in bench/.
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});

import { defineConfig } from 'vitest/config';

/** The quick suite runs a sample of it, and the slow one all of it. */
const NON_INTERFERENCE = 'test/properties/non-interference.test.ts';

/** What `npm test` leaves to `npm run test:all`. A file that takes more than a few seconds belongs here. */
const SLOW = [
  // Long property runs, and the heap limits.
  'test/properties/{audit-records,documents,ids,limits,non-interference-sfm,requests}.test.ts',
  'test/sfm/{names,properties,retries,rules,search,superusers}.test.ts',
  'test/audit/{events,prune,records,search}.test.ts',
  'test/fhir/{editions,turtle,xml-schema}.test.ts',
  'test/fhir/openapi.test.ts',
  // All the recordings.
  'test/reference/{editions,persons,relations}.test.ts',
  // The browser, and the packed install.
  'test/console/*.test.ts',
  'test/officer/*.test.ts',
  'test/properties/non-interference-officer.test.ts',
  'test/kit/packed.test.ts',
  // Many services or processes, long waits, or the compiler.
  'test/*/commands.test.ts',
  'test/e2e/{both-gateways,fairness,guessing,own-gateway,replicas,retired-ids,standard-client,staying-up}.test.ts',
  'test/e2e/{match,match-benchmark,watch-example}.test.ts',
  'test/audit/late-sync.test.ts',
  'test/auth/clocks.test.ts',
  'test/e2e/{organisations,proxy}.test.ts',
  'test/gateways/{feed,freg}.test.ts',
  'test/watch/{faults,properties,replicas,routes,upkeep}.test.ts',
  'test/kit/{control-api,feed-wait,python-client,sandbox}.test.ts',
  'test/store/{backup,connections,copy,full-disk,migrate,node24,pgbouncer}.test.ts',
  'test/app/log-output.test.ts',
  'test/settings/doctor.test.ts',
  'test/monitoring/*.test.ts',
  'test/releases/*.test.ts',
];

export default defineConfig({
  // The official-profile checker lies outside the project, and gets its packages from here.
  resolve: { dedupe: ['@medplum/core', '@medplum/definitions'] },
  test: {
    // The default leaves one core idle, which on two cores is half.
    maxWorkers: '100%',
    setupFiles: ['test/support/setup.ts'],
    // Generous, so that a slow machine never fails a test. Speed is measured in bench/.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: SLOW,
          env: { PROPERTY_SAMPLE: '1' },
          // Files share a process, so that libraries and FHIR's definitions are loaded once.
          isolate: false,
        },
      },
      { extends: true, test: { name: 'slow', include: [...SLOW, NON_INTERFERENCE] } },
    ],
  },
});

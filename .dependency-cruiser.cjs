/** What each folder of src/ may import besides itself. docs/architecture.md gives the reasons. */
const layers = {
  platform: [],
  fhir: ['platform/'],
  person: ['platform/(day-range|problem|reasons)'],
  disclosure: ['platform/problem', 'person/'],
  gateways: ['platform/', 'person/', 'disclosure/'],
  audit: ['platform/', 'person/'],
  access: ['platform/', 'person/', 'disclosure/', 'gateways/gateway', 'audit/'],
  lookup: [
    'platform/',
    'person/',
    'disclosure/',
    'gateways/(gateway|read-all|match-)',
    'audit/',
    'access/',
    'fhir/rest/draft',
  ],
  watch: ['platform/', 'person/', 'gateways/feed', 'audit/', 'access/', 'lookup/'],
  api: ['platform/', 'person/', 'audit/', 'access/', 'lookup/', 'watch/', 'fhir/'],
  officer: [
    'platform/',
    'person/',
    'audit/',
    'access/',
    'lookup/',
    'fhir/rest/',
    'gateways/helseid-connection',
  ],
  app: [
    'officer/',
    'platform/',
    'person/',
    'gateways/',
    'audit/',
    'access/',
    'lookup/',
    'watch/',
    'fhir/',
    'api/',
  ],
};

const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const atRunTime = { dependencyTypesNot: ['type-only'] };

module.exports = {
  forbidden: [
    ...Object.entries(layers).map(([folder, allowed]) =>
      rule(
        `${folder}-imports`,
        { path: `^src/${folder}/` },
        { path: '^src/', pathNot: `^src/(${[`${folder}/`, ...allowed].join('|')})` },
      ),
    ),
    rule('no-circles', {}, { circular: true }),
    rule(
      'only-the-seal-applies-the-policy',
      { path: '^src/', pathNot: '^src/disclosure/' },
      { path: '^src/disclosure/', pathNot: '(seal|viewer)\\.ts$', ...atRunTime },
    ),
    rule(
      'only-the-register-view-opens-the-seal',
      { path: '^src/', pathNot: '^src/(gateways/|lookup/register|index)' },
      { path: '^src/disclosure/seal', ...atRunTime },
    ),
    rule(
      'only-the-way-out-writes-the-log',
      { path: '^src/', pathNot: '^src/(audit/upkeep|lookup/release|app/wiring)' },
      { path: '^src/audit/audit-log' },
    ),
    rule(
      'only-the-guard-and-commands-release',
      {
        path: '^src/',
        pathNot:
          '^src/watch/(erasure|follower/own-reading)|^src/(api/(guard|sfm/operator)|officer/guard|app/organisations/changes)',
      },
      { path: '^src/lookup/release', ...atRunTime },
    ),
    rule(
      'the-bin-loads-mocks-on-demand',
      { path: '^src/' },
      { path: '^mocks/', dependencyTypesNot: ['dynamic-import'] },
    ),
    rule('only-the-bin-reaches-mocks', { path: '^src/', pathNot: '^src/cli/main' }, { path: '^mocks/' }),
    rule('mocks-share-no-code', { path: '^mocks/', pathNot: '^mocks/sandbox/' }, { path: '^src/' }),
    rule('the-sandbox-uses-the-package', { path: '^mocks/' }, { path: '^src/', pathNot: '^src/index' }),
    rule(
      'no-development-packages',
      { path: '^(src|mocks)/' },
      { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only', 'npm-peer'] },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};

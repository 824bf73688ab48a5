/** What each folder of src/ may import besides itself. docs/architecture.md gives the reasons. */
const layers = {
  domain: [],
  disclosure: ['domain/'],
  gateways: ['domain/', 'disclosure/'],
  store: ['domain/'],
  auth: ['domain/', 'store/'],
  audit: ['domain/', 'store/'],
  lookup: ['domain/', 'disclosure/', 'gateways/(gateway|read-all)', 'audit/', 'store/'],
  sfm: ['domain/', 'fhir/', 'audit/', 'lookup/', 'store/'],
  http: ['domain/', 'disclosure/', 'store/', 'auth/', 'audit/', 'lookup/', 'fhir/', 'sfm/'],
};

const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    ...Object.entries(layers).map(([folder, allowed]) =>
      rule(
        `${folder}-imports`,
        { path: `^src/${folder}/` },
        { path: '^src/', pathNot: `^src/(${[`${folder}/`, ...allowed].join('|')})` },
      ),
    ),
    rule(
      'fhir-imports-only-types-beyond-domain',
      { path: '^src/fhir/' },
      { path: '^src/', pathNot: '^src/(fhir|domain)/', dependencyTypesNot: ['type-only'] },
    ),
    rule(
      'only-the-seal-applies-the-policy',
      { path: '^src/', pathNot: '^src/disclosure/' },
      { path: '^src/disclosure/', pathNot: '(sealed-person|viewer)', dependencyTypesNot: ['type-only'] },
    ),
    rule(
      'the-service-never-loads-mocks',
      { path: '^src/' },
      { path: '^mocks/', dependencyTypesNot: ['dynamic-import', 'type-only'] },
    ),
    rule('only-commands-reach-mocks', { path: '^src/', pathNot: '^src/cli/' }, { path: '^mocks/' }),
    rule('mocks-share-no-code', { path: '^mocks/', pathNot: '^mocks/sandbox/' }, { path: '^src/' }),
    rule(
      'no-development-packages',
      { path: '^(src|mocks)/' },
      { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only', 'npm-peer'] },
    ),
    rule('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};

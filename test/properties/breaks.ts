/** Deliberate mistakes in the service, each of which leaks or answers wrongly. `mutate.ts` puts them in one at a time. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { organisations } from '../../mocks/helseid/claims.js';

export interface Break {
  name: string;
  /** The test that must catch it, and the message that shows it did. The default is non-interference and its LEAK. */
  test?: string;
  /** Runs only the tests in that file whose names hold this. */
  only?: string;
  sign?: RegExp;
  /** Each text to replace must stand exactly once in its file. */
  patches: [file: string, text: string, replacement: string][];
}

const ADDRESSES = 'src/disclosure/addresses.ts';
const LEVEL = 'src/disclosure/level.ts';
const PARTS = 'src/disclosure/parts.ts';
const POLICY = 'src/disclosure/policy.ts';
const RELATIONS = 'src/disclosure/relations.ts';
const FREG = 'src/gateways/freg/freg-gateway.ts';
const PERSONS = 'src/lookup/persons.ts';
const REGISTER = 'src/lookup/register.ts';

/** Lets the register's own hits through. Harmless until something counts them. */
const KEEP_CANDIDATES: Break['patches'][number] = [
  REGISTER,
  'if (isSeenIn(gateway.searchedAddresses))',
  'if (true)',
];

const SFM = 'test/properties/non-interference-sfm.test.ts';

const one = (name: string, ...patch: Break['patches'][number]): Break => ({ name, patches: [patch] });

const WATCH = 'test/watch/properties.test.ts';
const leaksThroughList = (name: string, ...patches: Break['patches']): Break => ({
  name: `Watch lists: ${name}`,
  test: WATCH,
  only: 'withheld',
  sign: /LEAK through a watch list/,
  patches,
});
const leavesStale = (name: string, ...patches: Break['patches']): Break => ({
  ...leaksThroughList(name, ...patches),
  only: 'crashes',
  sign: /STALE copy/,
});

export const BREAKS: Break[] = [
  {
    name: 'Matching before disclosure',
    patches: [
      [REGISTER, 'import { partsFor, type Viewer }', 'import { partsFor, Viewer }'],
      [
        REGISTER,
        'preview(sealed, this.#viewer)',
        "preview(sealed, new Viewer({ scopes: new Set(['person.protected-address']), user: { securityLevel: '4' } }, this.#viewer.access))",
      ],
    ],
  },
  {
    name: 'The total counts the candidates',
    patches: [KEEP_CANDIDATES, [PERSONS, 'total: shown.length', 'total: found.hits.length']],
  },
  {
    name: 'The rate limit counts the candidates',
    patches: [
      KEEP_CANDIDATES,
      [
        PERSONS,
        'const matches = personMatcher',
        'await context.allowance.chargeUpTo(found.hits.length);\nconst matches = personMatcher',
      ],
    ],
  },
  {
    name: 'The audit log names the candidates',
    patches: [
      KEEP_CANDIDATES,
      [
        PERSONS,
        'const matches = personMatcher',
        'for (const hit of found.hits) context.facts.counted.add(hit.sealed.number);\nconst matches = personMatcher',
      ],
    ],
  },
  one(
    'A search without hits skips its bulk call',
    FREG,
    'if (numbers.length === 0) await readNobody(parts);',
    '',
  ),
  one(
    '$match keeps those who were found by a withheld address',
    REGISTER,
    'hasPlace(question) ? this.#seenAt(hits, question) : hits',
    'hits',
  ),
  one(
    '$match skips its bulk call when the register has no hits',
    'src/gateways/freg/freg-match.ts',
    'await fetch([...wanted], parts)',
    'wanted.size === 0 ? new Map() : await fetch([...wanted], parts)',
  ),
  one(
    "A withheld hit is in the organisation's log",
    'src/audit/entries.ts',
    "matched',\n      operatorOnly: true,",
    "matched',",
  ),
  {
    ...one('Withheld hits count towards too many', REGISTER, 'if (open.length >', 'if (hits.length >'),
    test: 'test/e2e/guessing.test.ts',
    sign: /AssertionError: LEAK through the limit/,
  },
  {
    ...one('A 404 is believed without a health check', 'src/gateways/answers.ts', 'await probe();', ''),
    test: 'test/e2e/outages.test.ts',
    sign: /AssertionError: an outage passed for no such person/,
  },
  {
    ...one(
      'An id forgets its later numbers',
      'src/lookup/lasting-ids.ts',
      "(use === 'in-key' || own.numbers.includes(number))",
      'true',
    ),
    test: 'test/properties/ids.test.ts',
    sign: /AN ID MEANS SOMEONE ELSE/,
  },
  {
    ...one(
      "A relation's id forgets its numbers",
      'src/lookup/relation-ids.ts',
      'number === undefined || stored[side].includes(number)',
      'true',
    ),
    test: 'test/properties/ids.test.ts',
    sign: /AN ID MEANS SOMEONE ELSE/,
  },
  {
    ...one(
      'Another edition loses the labels',
      'src/fhir/editions/rules.ts',
      'delete meta.profile;',
      'delete meta.profile;\nmeta.security = [];',
    ),
    test: 'test/fhir/editions.test.ts',
    sign: /a label was lost/,
  },
  one(
    'One address list is forgotten',
    ADDRESSES,
    "if (grade === 'ugradert' ||",
    "if (kind === 'deltBosted' || grade === 'ugradert' ||",
  ),
  one(
    'A shielded person keeps addresses graded open',
    ADDRESSES,
    'if (context.shielded) return',
    'if (false) return',
  ),
  one(
    'Any post box passes for the forwarding box',
    ADDRESSES,
    '.filter(isForwardingBox)',
    '.filter((entry) => entry.postboksadresse)',
  ),
  one(
    "A person's klientadresse does not cover their addresses",
    ADDRESSES,
    "personGrade === 'klientadresse'",
    'false',
  ),
  {
    name: 'Provisioning refuses a superuser by a confidential status',
    test: SFM,
    patches: [
      [PARTS, 'record.status?.map(withOpenStatus)', 'record.status'],
      [
        'src/api/sfm/register-checks.ts',
        'if (isDead(person))',
        "if (isDead(person) || person.parts.status?.some(({ status }) => status === 'forsvunnet'))",
      ],
    ],
  },
  {
    name: 'Provisioning counts the resources of every instance',
    test: SFM,
    patches: [
      [
        'src/api/sfm/instance.ts',
        "this.#resources(type, filter).select('seq')",
        "this.#db.selectFrom('sfm_resources').where('type', '=', type).select('seq')",
      ],
    ],
  },
  one('klientadresse shows in the label', LEVEL, "grade === 'klientadresse' ? 'ugradert' : grade", 'grade'),
  one('An open label has register metadata', POLICY, "entry && level !== 'ugradert'", 'entry'),
  one('An unknown grade counts as open', LEVEL, "grade = 'strengtFortrolig')", "grade = 'ugradert')"),
  one(
    'A scope lifts strengtFortrolig',
    LEVEL,
    "return grade === 'strengtFortrolig'",
    "return grade === 'strengtFortrolig' && !viewer.protectedAddress",
  ),
  one('Restricted access does not shield', LEVEL, ' && viewer.access.protectedAddresses', ''),
  one(
    'A machine may see protected addresses',
    'src/disclosure/viewer.ts',
    " && this.#holder.user?.securityLevel === '4'",
    '',
  ),
  one(
    "A relative's protection is not checked",
    POLICY,
    'isShielded(grade, viewer) ? undefined :',
    'false ? undefined :',
  ),
  one(
    'A guardianship by role only keeps its office',
    RELATIONS,
    'vergemaaltype: entry.vergemaaltype,',
    'vergemaaltype: entry.vergemaaltype, embete: entry.embete,',
  ),
  one('A shielded person keeps past relations', RELATIONS, 'history && !context.shielded', 'history'),
  one('A shielded estate contact is given', PARTS, ' && context.openParty(number) !== undefined', ''),
  one('A true identity is given unchecked', PARTS, 'isOpenTrueIdentity(falseIdentity, context) ?', 'true ?'),
  one(
    'A true identity is given without legal basis',
    PARTS,
    'giveOne(record.falskIdentitet, fields.falskIdentitet)',
    'giveOne(record.falskIdentitet, viewer.legalBasis ? fields.falskIdentitet : TRUE_IDENTITY_FIELDS)',
  ),
  one(
    'A shielded person keeps their birthplace',
    PARTS,
    'give(record.foedsel, fields.foedsel)',
    'give(record.foedsel, PART_FIELDS.foedsel)',
  ),
  one(
    'A shielded person keeps former names',
    PARTS,
    'navn: give(record.navn, fields.navn)',
    'navn: record.navn?.map((entry) => allowed(entry, fields.navn, context))',
  ),
  one(
    "A contact's record is opened with more rights than the caller has",
    PERSONS,
    'query.withContacts ? await withContacts(view, persons)',
    "query.withContacts ? await withContacts(new RegisterView(lookups, { ...context, principal: { ...context.principal, scopes: new Set(['person.protected-address']), user: { securityLevel: '4' } } }, 'none'), persons)",
  ),
  one('Confidential statuses are given', PARTS, 'record.status?.map(withOpenStatus)', 'record.status'),
  one(
    'Source and cause are given without legal basis',
    'src/disclosure/context.ts',
    'viewer.legalBasis && !shielded',
    '!shielded',
  ),
  one(
    'An AuditEvent says what was withheld',
    'src/api/audit-event/mapping.ts',
    "forOperator ? record.withheld?.join(' ') : undefined",
    "record.withheld?.join(' ')",
  ),
  leaksThroughList('an event is told as a change', [
    'src/watch/follower/read-queue.ts',
    'const update = compare(before, reading);',
    "const update = compare(before, reading) ?? (row.priority < 3 && { member: before, kinds: ['other'] });",
  ]),
  leaksThroughList("the background's records are in the organisation's log", [
    'src/lookup/release.ts',
    'details,\n    entries.map((entry) => ({ ...entry, operatorOnly: true })),',
    `{ ...details, organisation: '${organisations.clinic}' }, entries,`,
  ]),
  leaksThroughList('fingerprints cover what the policy withheld', [
    REGISTER,
    'return disclosures.map(({ person }) => person);',
    'return disclosures.map(({ person, withheld }) => ({ ...person, withheld }));',
  ]),
  leavesStale('a look-up is not a reading', [REGISTER, "principal.scopes.has('person.watch')", 'false']),
  leavesStale('nobody is read a second time', [
    'src/watch/follower/retries.ts',
    'if (row.rereads === 0) return undefined;',
    'return undefined;',
  ]),
  leavesStale('events that have expired are passed over', [
    'src/watch/follower/read-feed.ts',
    '...pass, name: feed.name',
    'name: feed.name',
  ]),
  leavesStale('events under a new number are missed', [
    'src/watch/readings.ts',
    'await storeAliases(trx, updates);',
    '',
  ]),
  leavesStale('the queue is lost in a crash', [
    'src/watch/follower/follower.ts',
    '  async function run(): Promise<void> {',
    "  async function run(): Promise<void> { await db.deleteFrom('watch_queue').execute();",
  ]),
  {
    name: "The officer's page says what was withheld",
    test: 'test/properties/non-interference-officer.test.ts',
    patches: [
      ['src/officer/view/record-words.ts', ".join(', ');", ".concat(record.withheld ?? []).join(', ');"],
    ],
  },
];

/** The new text of each file that a break changes. */
export function patched(root: string, { name, patches }: Break) {
  const files = new Map<string, string>();
  for (const [file, text, replacement] of patches) {
    const pieces = (files.get(file) ?? readFileSync(join(root, file), 'utf8')).split(text);
    if (pieces.length !== 2) {
      throw new Error(`"${name}" no longer applies: ${file} has ${pieces.length - 1} of: ${text}`);
    }
    files.set(file, pieces.join(replacement));
  }
  return files;
}

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { directoryOf } from '../../src/access/organisations.js';
import { parseOrganisations } from '../../src/app/organisations/file.js';
import { SettingsError } from '../../src/app/settings/environment.js';
import { threeHundredClinics } from '../support/organisations.js';

const rules = { numbers: { synthetic: true }, canActOnBehalf: true };
const read = (content) => parseOrganisations(Buffer.from(content), rules);

function faultsIn(content): readonly string[] {
  try {
    read(content);
    return [];
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    return error.faults.map((fault) => fault.replace('ORGANISATIONS_FILE, ', ''));
  }
}

const OFFICER = '02897400025';
const hospital = {
  number: '311000039',
  name: 'Prøvedal sykehus',
  rights: ['audit.read', 'person.read'],
  ratePerMinute: 30000,
  onBehalf: true,
  officers: [OFFICER],
};
const plain = JSON.stringify({ organisations: [hospital] }, null, 2);
const withField = (field: string, written: string) =>
  plain.replace(new RegExp(`(?<="${field}": )(\\[[^\\]]*\\]|[^,]*)`), written);

it.each([
  ['a byte order mark and CRLF', `\ufeff${plain.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
  ['comments and CR', `# Ours\n// It's "all"\n${plain} /* of\nthem */`.replaceAll('\n', '\r')],
  ['trailing commas', plain.replace(/\n *[\]}]/g, ',$&')],
  ['single quotes', plain.replaceAll('"', "'")],
  ['curly quotes', plain.replace(/"(.*?)"/g, '“$1”')],
  ['no quotes around words', plain.replace(/"(\S*)"/g, '$1')],
  ['no-break spaces', plain.replaceAll(' ', '\u00a0')],
  [
    'other names',
    plain.replace('organisations', 'Organizations').replace('ratePerMinute', 'rate_per_minute'),
  ],
  ['the list alone', JSON.stringify([hospital])],
  ["an invoice's number", withField('number', '"NO 311 000 039 MVA"')],
  ['control characters in a name', withField('name', JSON.stringify('\u001b[32mPrøvedal\tsykehus\0'))],
  ['True', withField('onBehalf', 'True')],
  ['yes', withField('onBehalf', '" yes"')],
  ['a grouped limit', withField('ratePerMinute', '30 000')],
  ['rights as one text', withField('rights', '"Person.Read; audit.read,\\nperson.read;"')],
  ['an officer in groups', withField('officers', '"028974 00025"')],
])('reads a file with %s', (_, content) => {
  expect(read(content)).toEqual([hospital]);
});

it('leaves alone what only looks like a comment or a quote', () => {
  const name = "St. Olav's #2 // “Øya”";
  expect(read(withField('name', JSON.stringify(name)))[0].name).toBe(name);
});

it('gives the defaults, and the least rights without them', () => {
  const defaults = { rights: 'audit.read', ratePerMinute: 5, onBehalf: true };
  const own = { rights: [], ratePerMinute: 0, onBehalf: false };
  const organisations = ['311000012', { number: '311000039', ...own }];
  expect(read(JSON.stringify({ defaults, organisations }))).toMatchObject([
    { ...defaults, rights: ['audit.read'] },
    own,
  ]);
  expect(read('[311000012]')).toEqual([
    { number: '311000012', rights: ['person.read'], onBehalf: false, officers: [] },
  ]);
});

it.each([
  ['', 'line 1: The file is empty.'],
  ['311000012\n311000039', 'line 1: This is not JSON'],
  [plain.slice(0, -8), 'it ends too early'],
  [plain.replace('sykehus",', 'sykehus"'), 'line 6: This is not JSON: a comma or a quote is missing'],
  [plain + plain, 'text follows the closing bracket'],
  ['{}', 'line 1: The field organisations must be given'],
  [plain.replace('"rights"', '"rigths"'), 'line 6: Organisation 1 has no "rigths". The fields are: number,'],
  [plain.replace('"name"', '"Rights"'), 'line 6: This field is given twice.'],
  [
    plain.replace('"audit.read"', '"audit"'),
    'line 7: In organisation 1, rights has "audit", which is not a right.',
  ],
  [withField('rights', 'null'), 'line 6: In organisation 1, rights must be a list'],
  [withField('ratePerMinute', '6.000'), 'line 10: In organisation 1, ratePerMinute must be a whole number'],
  [withField('onBehalf', '"kanskje"'), 'onBehalf must be true or false.'],
  [withField('officers', '[2897400025]'), 'officers has a number that has 10 digits'],
  [withField('officers', '["02897400026"]'), 'officers has a number that has wrong check digits'],
  [withField('number', OFFICER), 'number must be an organisation number'],
  [withField('rights', `["${OFFICER}"]`), 'rights has an item, which is not a right'],
  [plain.replace('"name"', `"${OFFICER}"`), 'has no such field'],
  [Buffer.from(plain, 'latin1'), 'line 5: In organisation 1, name is not UTF-8'],
  ['[{}]', 'In organisation 1, number is missing.'],
  [
    '[311000012,\n"311 000 012"]',
    'line 2: In organisation 2, number 311000012 is also that of organisation 1',
  ],
  [`{ defaults: { officers: [${OFFICER}] }, organisations: [] }`, 'The field defaults has no "officers"'],
])('refuses a bad file by line and cause, and quotes no identity number: %#', (content, fault) => {
  expect(faultsIn(content)).toEqual([expect.stringContaining(fault)]);
  expect(faultsIn(content).join()).not.toContain(OFFICER.slice(1, 9));
});

it('finds a wrong check digit among 300, and cuts a long list of faults short', () => {
  const numbers = threeHundredClinics;
  expect(read(JSON.stringify(numbers))).toHaveLength(300);
  expect(faultsIn(JSON.stringify(numbers.with(216, '311000013'), null, 2))).toEqual([
    'line 218: In organisation 217, number 311000013 has a wrong check digit. Look for a typing error.',
  ]);
  const faults = faultsIn(JSON.stringify(numbers.map((number) => ({ number, right: [] }))));
  expect([faults.length, faults.at(-1)]).toEqual([21, 'ORGANISATIONS_FILE has 280 more faults.']);
});

it('takes no file that is cut short', () => {
  for (let end = 0; end < plain.length; end++)
    expect(faultsIn(plain.slice(0, end)), `at ${end}`).not.toEqual([]);
});

it('answers any slip of the finger with a file or a fault', () => {
  const slip = fc.constantFrom('', ...'"\'{}[],:#/\\*0a \n', '__proto__', 'null');
  const edited = (at, length, text) => plain.slice(0, at) + text + plain.slice(at + length);
  fc.assert(
    fc.property(fc.nat(plain.length), fc.nat(12), slip, (at, length, text) => {
      for (const fault of faultsIn(edited(at, length, text)))
        expect(fault).toMatch(/^line \d+: (?!.*(Invalid input|97400))/);
    }),
    { seed: 1, numRuns: 300 },
  );
});

it('counts someone as an officer only where they are named and the log may be read', () => {
  const entries = read(
    JSON.stringify([
      hospital,
      { number: '311000012', officers: [OFFICER] },
      { number: '311000047', rights: 'audit.read' },
    ]),
  );
  const { officerAt } = directoryOf(entries, { ratePerMinute: 0, gateway: undefined }, () => undefined);
  expect([officerAt(OFFICER), officerAt('02897400')]).toEqual([[hospital], []]);
});

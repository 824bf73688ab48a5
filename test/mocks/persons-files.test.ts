import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { checkDocument } from '../../mocks/persons/files/check-document.js';
import { buildPerson, cast, generatePersons, numberOf, readPersons } from '../../mocks/testing/index.js';
import { readPersonRecord } from '../../src/person/person-record.js';
import { hasReference, REFERENCE } from '../support/needs.js';
import { scratchFiles } from './support.js';

const { folder, file, remove } = scratchFiles();
afterAll(remove);

const persons = [cast.samiLetters.document, cast.norwegianLetters.document];
const compact = (value: unknown) => JSON.stringify(value);
const pretty = (value: unknown) => JSON.stringify(value, null, 2);
const lines = (...values: unknown[]) => values.map(compact).join('\n');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const bulkItems = persons.map((person) => ({
  foedselsEllerDNummer: numberOf(person),
  folkeregisterperson: person,
}));
const miss = { foedselsEllerDNummer: cast.child.number, feilmelding: { feilmelding: 'Not found' } };

describe('the same population comes from', () => {
  it.each([
    ['an array', pretty(persons)],
    ['a recorded bulk answer with a miss', pretty({ oppslag: [miss, ...bulkItems] })],
    [
      'a Tenor search answer',
      pretty({
        treff: 2,
        dokumentListe: persons.map((person) => ({ tenorMetadata: { kildedata: compact(person) } })),
      }),
    ],
    ['NDJSON', `${lines(...persons)}\n`],
    ['NDJSON with CRLF and blank lines', `\r\n${persons.map(compact).join('\r\n\r\n')}`],
    ['NDJSON with CR alone', persons.map(compact).join('\r')],
    ['NDJSON of bulk answers', lines(...bulkItems.map((item) => ({ oppslag: [item] })))],
    ['indented documents after each other', persons.map(pretty).join('\n')],
    ['a BOM', `\uFEFF${pretty(persons)}`],
    ['joined files with a BOM each', persons.map((person) => `\uFEFF${compact(person)}`).join('\n')],
    ['decomposed letters', pretty(persons).normalize('NFD')],
    ['UTF-16 LE', utf16(`\uFEFF${pretty(persons)}`)],
    ['UTF-16 BE', utf16(`\uFEFF${pretty(persons)}`).swap16()],
    ['UTF-16 LE without a BOM', utf16(pretty(persons))],
    ['UTF-16 BE without a BOM', utf16(pretty(persons)).swap16()],
    ['gzip under any name', gzipSync(utf16(`\uFEFF${lines(...persons)}`))],
    ['a person who is repeated', lines(...persons, persons[0])],
  ])('%s', async (_name, content) => {
    expect(await readPersons(file('persons.json', content))).toEqual(persons);
  });

  it('a folder tree with other files in it', async () => {
    file('tree/a.JSON', pretty(persons[0]));
    file('tree/deeper/b.ndjson.gz', gzipSync(compact(persons[1])));
    file('tree/README.md', 'Notes');
    file('tree/._a.json', '\0\u0005');
    expect(await readPersons(join(folder, 'tree'))).toEqual(persons);
  });

  it('a file of the whole cast', async () => {
    const everyone = Object.values(cast).map(({ document }) => document);
    expect(await readPersons(file('cast.json', pretty(everyone)))).toEqual(everyone);
  });

  it('several paths', async () => {
    expect(await readPersons(...persons.map((person, n) => file(`${n}.json`, pretty(person))))).toEqual(
      persons,
    );
  });
});

const HAND_WRITTEN = `{
  "identifikasjonsnummer": [{ "foedselsEllerDNummer": "14838500073" }],
  "navn": [{ "erGjeldende": true, "fornavn": "INGRID", "etternavn": "TESTDAL" }],
  "adressebeskyttelse": [{ "graderingsnivaa": "fortrolig" }],
  "bostedsadresse": [
    { "erGjeldende": true, "adressegradering": "ugradert",
      "vegadresse": { "adressenavn": "Storgata", "poststed": { "postnummer": "0155" } } }
  ],
  "sivilstand": [{ "erGjeldende": true, "sivilstand": "ugift" }]
}`;

describe('a bad file is named with line and cause', () => {
  const [good] = persons;
  const real = { identifikasjonsnummer: [{ foedselsEllerDNummer: '01010000000' }] };
  const realChild = buildPerson({ fields: { familierelasjon: [{ relatertPerson: '01010000000' }] } });
  const handWritten = (from, to) => HAND_WRITTEN.replace(from, to);

  it.each([
    ['nothing', ' \n', 'bad.json: It is empty'],
    ['an empty list', '[]', 'bad.json: It holds no persons'],
    ['a missing comma', '{\n"a": 1\n"b": 2\n}', 'bad.json, line 3: It is not valid JSON: comma expected'],
    [
      'a line cut short',
      `${lines(good, good)}\n{"navn": [\n${compact(good)}`,
      'line 3: It is not valid JSON: it ends too early',
    ],
    ['a trailing comma', '[\n{},\n]', 'line 3: It is not valid JSON: a comma comes just before'],
    ['a comment', '// people\n[]', 'line 1: It is not valid JSON: it has a comment'],
    ['a Markdown fence', '```json\n[]\n```', 'Markdown fence'],
    [
      'a Norwegian date',
      compact({ ...good, foedsel: [{ foedselsdato: '31.01.2024' }] }),
      'foedselsdato must be a date',
    ],
    [
      'a local time',
      compact({ ...good, navn: [{ ajourholdstidspunkt: '2024-01-31 12:00' }] }),
      'must be a timestamp',
    ],
    [
      'a code in capitals',
      compact({ ...good, kjoenn: [{ kjoenn: 'Mann' }] }),
      'In kjoenn, kjoenn must be a code',
    ],
    [
      'a field in the wrong case',
      handWritten('adressebeskyttelse', 'adresseBeskyttelse'),
      'line 4: The register has no field adresseBeskyttelse. Write adressebeskyttelse',
    ],
    [
      'protection under another name',
      handWritten('adressebeskyttelse', 'skjerming'),
      'line 4: The register has no field',
    ],
    [
      'protection that is null',
      handWritten('[{ "graderingsnivaa": "fortrolig" }]', 'null'),
      'line 4: adressebeskyttelse must be a list',
    ],
    [
      'an unknown grade',
      handWritten('"fortrolig"', '"hemmelig"'),
      'line 4: In adressebeskyttelse, graderingsnivaa must be',
    ],
    [
      'an entry without erGjeldende',
      handWritten('"erGjeldende": true, "for', '"for'),
      'line 3: navn has no erGjeldende',
    ],
    [
      'an address without a grade',
      handWritten('"adressegradering": "ugradert",', ''),
      'line 6: bostedsadresse has no adressegradering',
    ],
    [
      'a field at the wrong depth',
      handWritten('"adressenavn"', '"postnummer"'),
      'line 7: bostedsadresse.vegadresse.postnummer belongs further in, under poststed',
    ],
    [
      'a postal code without its zero',
      handWritten('"0155"', '155'),
      'line 7: In bostedsadresse.vegadresse.poststed, postnummer must be four',
    ],
    [
      'wrong check digits',
      handWritten('00073', '00074'),
      'line 2: In identifikasjonsnummer, foedselsEllerDNummer must be',
    ],
    [
      'a misspelt code',
      handWritten('"ugift"', '"ugifft"'),
      'line 9: In sivilstand, sivilstand must be a code',
    ],
    ['a field twice', handWritten('"sivilstand": [', '"navn": ['), 'line 9: The field navn is given twice'],
    [
      'a day that does not exist',
      compact({ ...good, doedsfall: { doedsdato: '2023-02-29' } }),
      'doedsdato must be a date',
    ],
    [
      'a Tenor hit without its source',
      '{"dokumentListe": [\n{"tenorMetadata": {"id": "1"}}]}',
      'line 2: The Tenor hit has no register document',
    ],
    ['XML', '<folkeregisterperson/>', 'line 1: It is XML'],
    ['a zip archive', Buffer.from([0x50, 0x4b, 3, 4]), 'zip archive'],
    ['gzip cut short', gzipSync(pretty(persons)).subarray(0, 50), 'gzip data is damaged'],
    ['Windows-1252', Buffer.from('[\n{"navn": "BJØRN"}]', 'latin1'), 'line 2: It is not UTF-8'],
    ['a FHIR resource', compact({ resourceType: 'Patient' }), 'FHIR resource'],
    ['something else in a list', `[\n${compact(good)},\n7\n]`, 'line 3: Expected a person document'],
    [
      'a number without quotes',
      compact({ identifikasjonsnummer: [{ foedselsEllerDNummer: 1810049398 }] }),
      'as a string',
    ],
    ['a list that lost its brackets', compact({ ...good, navn: good.navn[0] }), 'navn must be a list'],
    ['a quoted boolean', compact({ ...good, navn: [{ erGjeldende: 'false' }] }), 'without quotes'],
    ['a real number', lines(good, real), "line 2: The person's number is not synthetic"],
    ['a real relative', compact(realChild), 'familierelasjon is not synthetic'],
    [
      'two versions of a person',
      lines(good, { ...good, navn: [] }),
      /line 2: \d{11} is also at .*line 1, with other data/,
    ],
  ])('%s', async (_name, content, message) => {
    const error = await readPersons(file('bad.json', content)).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain('01010000000');
  });

  it('a path that is not there, or a folder without persons', async () => {
    await expect(readPersons(join(folder, 'gone'))).rejects.toThrow('gone: There is no such file or folder');
    await expect(readPersons(dirname(file('bare/notes.txt', '')))).rejects.toThrow('The folder has no .json');
  });
});

describe('warnings', () => {
  async function warningsFor(...paths) {
    const warnings = [];
    await readPersons(...paths, { onWarning: (message) => warnings.push(message.replace(`${folder}/`, '')) });
    return warnings;
  }

  it('name what is merely unknown, once for each kind', async () => {
    const odd = HAND_WRITTEN.replace('"ugift"', '"samboer"').replace('"navn"', '"notat": "x", "navn"');
    expect(
      await warningsFor(
        file('odd.json', odd),
        file('more.json', compact({ ...cast.wife.document, notat: 1 })),
      ),
    ).toEqual([
      'odd.json, line 3 (and 1 more): The field notat is unknown, and the service leaves it out.',
      expect.stringContaining('odd.json, line 9: sivilstand.sivilstand has the unknown code samboer'),
      expect.stringContaining('more.json, line 1: The person has a relative who is not in the files'),
    ]);
  });

  it("are not given for the kit's own people", async () => {
    const everyone = [
      ...Object.values(cast).map(({ document }) => document),
      ...generatePersons(300, { lookalikes: true }),
    ];
    expect(await warningsFor(file('own.json', compact(everyone)))).toEqual([]);
  });

  it.runIf(hasReference())('are given only about relatives for the recordings', async () => {
    const warnings = await warningsFor(join(REFERENCE, 'freg/data/med-hjemmel/persons'));
    expect(warnings.filter((warning) => !warning.includes('relative'))).toEqual([]);
  });
});

it('lets no value pass in silence that the service would drop', () => {
  const slips = ['Text', 'other', '2023-02-30', '2023-02-03T25:00:00Z', 150, 1.5, true, {}, ['x']];
  const isSilent = (document) => {
    const complain = () => {
      throw new RangeError();
    };
    try {
      return Boolean(checkDocument(document, { refuse: complain, warn: complain }));
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  };
  const at = (value, path) => path.reduce((inner, key) => inner?.[key], value);
  const leaves = (value, path = []) =>
    typeof value === 'object'
      ? Object.entries(value).flatMap(([key, inner]) => leaves(inner, [...path, key]))
      : [path];

  const tried = new Set();
  const dropped = [];
  for (const { document } of Object.values(cast)) {
    const read = readPersonRecord(document).record;
    for (const path of leaves(document).filter((each) => at(read, each) !== undefined)) {
      const name = path.join('.').replace(/\.\d+/g, '');
      if (tried.has(name)) continue;
      tried.add(name);
      for (const slip of slips) {
        const changed = structuredClone({
          identifikasjonsnummer: document.identifikasjonsnummer,
          [path[0]]: document[path[0]],
        });
        at(changed, path.slice(0, -1))[path.at(-1)] = slip;
        if (isSilent(changed) && String(at(readPersonRecord(changed).record, path)) !== String(slip))
          dropped.push([name, slip]);
      }
    }
  }
  expect(dropped).toEqual([]);
  expect(tried.size).toBeGreaterThan(200);
});

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { buildPerson, cast, numberOf, readPersons } from '../../mocks/testing/index.js';

const folder = mkdtempSync(join(tmpdir(), 'persons-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, content: string | Buffer): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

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

describe('a bad file is named with line and cause', () => {
  const [good] = persons;
  const real = { identifikasjonsnummer: [{ foedselsEllerDNummer: '01010000000' }] };
  const realChild = buildPerson({ fields: { familierelasjon: [{ relatertPerson: '01010000000' }] } });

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

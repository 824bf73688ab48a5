import { afterAll, describe, expect, it } from 'vitest';
import { cast, numberOf, readPersons, startSandbox } from '../../mocks/testing/index.js';
import { scratchFiles } from './support.js';

const { file, remove } = scratchFiles();
afterAll(remove);

async function read(content, name = 'people.csv') {
  const warnings = [];
  const persons = await readPersons(file(name, content), { onWarning: (message) => warnings.push(message) });
  return { persons, warnings };
}

const [INGRID, BJORN] = [cast.ordinary.number, cast.norwegianLetters.number];
const HEAD = 'fødselsnummer;fornavn;etternavn;fødselsdato;adresse;beskyttelse';
const ROWS = [
  `${INGRID};Ingrid;Šimic;14.03.1985;Storgata 12B, 0155 Oslo;`,
  `${BJORN};Bjørn;Åsen;01.01.1970;Øvre vei 3, 7030 Trondheim;fortrolig`,
];
const SAMPLE = [HEAD, ...ROWS].join('\n');
const { persons: expected } = await read(SAMPLE);

it('gives the service the people of the rows, and nothing that the rows do not say', async () => {
  const sandbox = await startSandbox({ persons: expected });
  const find = async (identifier) => {
    const body = new URLSearchParams({ identifier });
    const response = await sandbox.as('clinic')('/fhir/Patient/_search', { method: 'POST', body });
    return (await response.json()).entry[0].resource;
  };
  try {
    const [ingrid, bjorn] = [await find(INGRID), await find(BJORN)];
    expect(ingrid).toMatchObject({
      name: [{ given: ['INGRID'], family: 'ŠIMIC' }],
      gender: 'female',
      birthDate: '1985-03-14',
      address: [{ line: ['Storgata 12B'], postalCode: '0155', city: 'OSLO' }],
    });
    expect(JSON.stringify(ingrid.address)).not.toMatch(/H0101|"0301"|2020/);
    expect(bjorn).toMatchObject({ gender: 'male', name: [{ family: 'ÅSEN' }] });
    expect(JSON.stringify(bjorn)).toContain('REDACTED');
    expect(bjorn.address).toBeUndefined();
  } finally {
    await sandbox.stop();
  }
});

describe('the same people come from', () => {
  const quoted = (text, delimiter) =>
    text.replace(/[^\n]+/g, (line) => `"${line.split(';').join(`"${delimiter}"`)}"`);
  it.each([
    ['commas and quotes', quoted(SAMPLE, ',')],
    ['tabs in UTF-16', Buffer.from(`\uFEFF${SAMPLE.replaceAll(';', '\t')}`, 'utf16le')],
    ['Windows-1252 with CRLF', Buffer.from(SAMPLE.replaceAll('\n', '\r\n').replace('Š', '\x8a'), 'latin1')],
    [
      'a title, a sep line and empty rows',
      `sep=;\n"Testpersoner" til vår;;\n\n${HEAD}\n;;;;;\n${ROWS.join('\n\n')}\n;;\n`,
    ],
    ['files that were joined', `${HEAD}\n${ROWS[0]}\n\uFEFF${HEAD}\n${ROWS[1]}`],
    [
      'English headings',
      SAMPLE.replace(HEAD, 'National ID; First name ;LAST_NAME;Date of birth (d.m.y);Address;Protection'),
    ],
    ['a lost leading zero', SAMPLE.replace(BJORN, BJORN.slice(1))],
    ['numbers as people write them', SAMPLE.replace(INGRID, '148385 00073').replace(BJORN, `="${BJORN}"`)],
    ['dates that the number settles', SAMPLE.replace('14.03.1985', '3/14/85').replace('01.01.1970', '25569')],
    [
      'dates in words, or with a time',
      SAMPLE.replace('14.03.1985', '14. mars 1985').replace('01.01.1970', '1970-01-01 00:00:00'),
    ],
    ['a Norwegian midnight in UTC', SAMPLE.replace('14.03.1985', '1985-03-13T23:00:00.000Z')],
    ['an address that ends with the country', SAMPLE.replace('0155 Oslo', '0155 Oslo, Norge')],
    ['a house number that is given twice', `${HEAD};husnr\n${ROWS[0]};12 b\n${ROWS[1]};3.0`],
    ['no dates', SAMPLE.replace(/\d\d\.\d\d\.\d{4}/g, '')],
    [
      'the protection as a code',
      SAMPLE.replace('fortrolig', 'Fortrolig (kode 7)').replace('Oslo;', 'Oslo;Nei'),
    ],
    [
      'the name in one column and the address in several',
      `Fnr;Navn;Gate;Husnr;Postnr;Poststed;Gradering\n${INGRID};Šimic, Ingrid;Storgata;12 b;155;Oslo\n${BJORN};Bjørn Åsen;Øvre vei;3;7030;Trondheim;7`,
    ],
  ])('%s', async (_name, content) =>
    expect(await read(content)).toEqual({ persons: expected, warnings: [] }),
  );

  it('a folder, unless it also has JSON', async () => {
    const folder = file('tables/a.CSV', SAMPLE).replace(/a\.CSV$/, '');
    expect(await readPersons(folder)).toEqual(expected);
    file('tables/b.json', JSON.stringify(cast.postBox.document));
    const warnings = [];
    expect(await readPersons(folder, { onWarning: (text) => warnings.push(text) })).toEqual([
      cast.postBox.document,
    ]);
    expect(warnings).toEqual([expect.stringContaining('Give them by name')]);
  });
});

it('gives a row without a number a valid one, the same each time', async () => {
  const table =
    'fornavn,etternavn,født,kjønn,dødsdato\nAlf,Borte,08.05.1936,M,30.10.24\nAlv,Borte,08.05.1936,M,';
  const { persons } = await read(table);
  expect(persons).toMatchObject([
    { doedsfall: { doedsdato: '2024-10-30' } },
    { status: [{ status: 'bosatt' }] },
  ]);
  expect(persons[0].identifikasjonsnummer[0].foedselsEllerDNummer).toMatch(/^088536\d\d[13579]\d\d$/);
  expect((await read(table)).persons).toEqual(persons);
  expect((await read(JSON.stringify(persons), 'again.json')).persons).toEqual(persons);
});

it('gives no row the number that a later row has', async () => {
  const twins = (number) => `fnr;navn;født\n;Ada Tvilling;01.02.2015\n${number};Eva Tvilling;01.02.2015`;
  const [first] = (await read(twins(''))).persons.map(numberOf);
  const [ada, eva] = (await read(twins(first))).persons.map(numberOf);
  expect([ada === first, eva === first]).toEqual([false, true]);
});

it('reads the century of a D-nummer by the ranges in use since 2021', async () => {
  const { persons } = await read('fnr;navn\n41810021827;Ana Ejemplo');
  expect(persons[0].foedsel[0].foedselsdato).toBe('2000-01-01');
});

it.each([
  ['Fjordvegen 1234 B', { adressenavn: 'Fjordvegen', adressenummer: { husnummer: '1234', husbokstav: 'B' } }],
  ['Gate 1;14', { adressenavn: 'Gate 1', adressenummer: { husnummer: '14' } }],
  ['0155 Oslo', { poststed: { postnummer: '0155', poststedsnavn: 'OSLO' } }],
  ['Kong Haakon 7 gate 4', { adressenavn: 'Kong Haakon 7 gate', adressenummer: { husnummer: '4' } }],
])('reads the address %s', async (address, vegadresse) => {
  const { persons } = await read(`fnr;navn;adresse;husnr\n${INGRID};Ingrid Testdal;${address}`);
  expect(persons[0].bostedsadresse[0].vegadresse).toEqual(vegadresse);
});

it.each([
  ['a family name', 'Frida;Fortrolig;Storgata 1;', undefined],
  ['a family name beside the protection', 'Frida;Fortrolig;Storgata 1;kode 6', 'strengtFortrolig'],
  ['an address beside the protection', 'Frida;Test;Hemmelig adresse;7', 'fortrolig'],
])('takes a word for a protection as %s', async (_, row, level) => {
  const { persons } = await read(`fnr;fornavn;etternavn;adresse;beskyttelse\n${INGRID};${row}`);
  expect(persons[0].adressebeskyttelse?.[0].graderingsnivaa).toBe(level);
});

it('passes no control characters from a heading to the terminal', async () => {
  const { warnings } = await read(SAMPLE.replace(HEAD, `${HEAD};\x1b[2Jnote`));
  expect(warnings).toEqual([expect.stringContaining('"\uFFFD[2Jnote" is unknown')]);
});

it('warns of what it leaves out, and of a birth date that is not that of the number', async () => {
  const { warnings } = await read(`${HEAD};kommentar\n${ROWS[0].replace('14.03', '15.03')};Ny\nSum: 1`);
  expect(warnings).toEqual([
    expect.stringContaining('line 1: The column "kommentar" is unknown'),
    expect.stringContaining('line 3: The line looks like a note'),
    expect.stringContaining('line 2: The birth date is not the one in the number'),
  ]);
});

describe('a table is refused, with line and cause, for', () => {
  const changed = (from, to) => `Tittel\n\n${SAMPLE.replace(from, to)}`;
  it.each([
    ['a real number', changed(BJORN, '01010000000'), 'line 5: The number is not synthetic'],
    ['a typing error', changed(INGRID, '14838500074'), 'line 4: The fødselsnummer has wrong check digits'],
    ['a missing digit', changed(INGRID, '1483850073'), 'leading zero does not make it valid'],
    ['a rounded number', changed(INGRID, '1,48385E+10'), 'has rounded the number'],
    [
      'a date that can be two',
      changed(/.*1985/, ';Ingrid;Test;03/04/1985'),
      'can be 1985-04-03 or 1985-03-04',
    ],
    ['a date that is none', changed('14.03', '31.02'), '"31.02.1985" is not a possible date'],
    ['a protection without a level', changed('fortrolig', 'ja'), 'line 5: The protection must be one of'],
    ['two levels', changed('fortrolig', 'fortrolig (kode 6)'), 'The protection must be one of'],
    ['a misspelt heading', changed('adresse;', 'addresse;'), 'line 3: The heading "addresse" is unknown'],
    ['an unknown heading about protection', changed('beskyttelse', 'Skjermet?'), 'Write adressebeskyttelse'],
    [
      'a protection under another heading',
      changed('beskyttelse', 'Merknad'),
      'line 5: Column 6 holds a protection',
    ],
    [
      'a protection in the column of the address',
      changed('Øvre vei 3, 7030 Trondheim;fortrolig', 'Fortrolig (kode 7);'),
      'line 5: Column 5 holds a protection',
    ],
    ...['Strengt fortrolig adresse', 'Hemmelig adresse', 'SPERRET ADRESSE'].map((address) => [
      `the address "${address}" of an open person`,
      `fnr;navn;adresse;beskyttelse\n${INGRID};A B;${address};nei`,
      'Column 3 holds a protection',
    ]),
    ['a client address under another heading', `fnr;navn;merknad\n${INGRID};A B;klientadresse`, 'Column 3'],
    ['a family name in two columns', `fnr;navn;etternavn\n${INGRID};Kari Anne;Berg`, 'columns disagree'],
    ['two towns', `${HEAD};poststed\n${ROWS[0]};Bergen`, 'two different towns'],
    ['a postal code without a town', changed(', 0155 Oslo', ' 0155'), 'written as "Storgata 12B"'],
    ['a town without a postal code', changed(', 0155 Oslo', ' Oslo'), 'written as "Storgata 12B"'],
    ['a flat after the house', changed('12B', '12B H0203'), 'written as "Storgata 12B"'],
    ['a column twice', changed('fødselsdato', 'fnr'), 'mean the same'],
    ['a missing cell', changed('01.01.1970;', ''), 'line 5: The row has fewer cells'],
    [
      'a separator without quotes',
      `${HEAD}\n${ROWS[1]}`.replaceAll(';', ','),
      'line 2: The row has more cells',
    ],
    ['an open quote', changed('Bjørn', '"Bjørn'), 'line 5: A quotation mark is not closed'],
    ['a letter that Excel could not save', changed('Šimic', '?imic'), 'line 4: A cell has a question mark'],
    ['letters that were encoded twice', changed('Bjørn', 'BjÃ¸rn'), 'garbled'],
    ['a name that can be split in two ways', `fnr;navn\n${INGRID};Ingrid Berg Testdal`, 'which words'],
    ['a post box', changed('Storgata 12B', 'Postboks 12'), 'must be a home'],
    ['no headings', ROWS.join('\n'), 'no row of headings'],
    ['no rows', HEAD, 'holds no persons'],
    ['a workbook', Buffer.from('PK\x03\x04...xl/workbook.xml'), 'Save it as CSV'],
    ['an old workbook', Buffer.from([0xd0, 0xcf, 0x11, 0xe0]), 'Save it as CSV'],
  ])('%s', async (_name, content, message) => {
    const error = await read(content).catch((thrown) => thrown);
    expect(error.message).toContain(message);
    expect(error.message).not.toContain('01010000000');
  });
});

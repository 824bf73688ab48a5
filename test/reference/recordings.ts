import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { buildPerson } from '../../mocks/testing/index.js';
import { REFERENCE } from '../support/needs.js';

const DATA = `${REFERENCE}/freg/data`;

export const RECORDINGS = [
  'uten-hjemmel/persons-8914.ndjson.gz',
  'med-hjemmel/persons',
  'med-hjemmel/persons-2023',
].map((path) => `${DATA}/${path}`);

/** Read without the sandbox's loader, so that the two cannot share a mistake. */
export function recordedPersons() {
  const [lines, ...folders] = RECORDINGS;
  const texts = [
    ...gunzipSync(readFileSync(lines)).toString().trim().split('\n'),
    ...folders.flatMap((folder) =>
      readdirSync(folder).map((file) => readFileSync(`${folder}/${file}`, 'utf8')),
    ),
  ];
  return texts.map((text) => JSON.parse(text));
}

export const current = (entries) => entries?.find(({ erGjeldende }) => erGjeldende);
export const recordedNumber = (document) => current(document.identifikasjonsnummer).foedselsEllerDNummer;
export const levelOf = (document) => current(document.adressebeskyttelse)?.graderingsnivaa ?? 'ugradert';

const LISTS = ['familierelasjon', 'sivilstand', 'foreldreansvar', 'vergemaalEllerFremtidsfullmakt'];
const numbersIn = (value) => JSON.stringify(value).match(/(?<=")\d{11}(?=")/g) ?? [];

export const relationsOf = (document) => LISTS.flatMap((list) => document[list] ?? []);

/** A person for each relative who was not recorded, since one whom the register does not know counts as shielded. */
export function standInsFor(documents) {
  const known = new Set(documents.flatMap((document) => numbersIn(document.identifikasjonsnummer)));
  return [...new Set(numbersIn(documents.map(relationsOf)))]
    .filter((number) => !known.has(number))
    .map((number) => buildPerson({ number }));
}

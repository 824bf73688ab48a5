import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError, printable, textAt } from '../../common/input.js';
import { numberOf, numbersOf, otherPartiesOf, type PersonDocument } from '../document.js';
import { numberEntry } from '../entries.js';
import { numberSource } from '../numbers.js';
import { personsInCsv } from './csv-persons.js';
import { personsInJson } from './json-persons.js';
import type { Line, PersonInFile, Warn } from './source.js';
import { decode, FileProblem } from './text.js';

export interface ReadOptions {
  /** Gets one message for each kind of thing that is left out or looks odd. `console.warn` when left out. */
  onWarning?: (message: string) => void;
}

type Found = PersonInFile & { file: string };

const JSON_FILE = /\.(json|ndjson|jsonl)(\.gz)?$/i;
const TABLE_FILE = /\.[ct]sv(\.gz)?$/i;
const HIDDEN = /(^|[\\/])(\.|__MACOSX)/;

/** Between the individual numbers that buildPerson gives and those of generated people. */
const FIRST_INDIVIDUAL = 70;

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'There is no such file or folder.',
  EACCES: 'It may not be read.',
};

const placeOf = (file: string, line?: number): string => (line ? `${file}, line ${line}` : file);

/**
 * Reads persons from files and folders, of register documents in JSON or of rows in CSV. A fault is reported
 * with its file, line and cause.
 */
export async function readPersons(...given: (string | ReadOptions)[]): Promise<PersonDocument[]> {
  const { onWarning = console.warn } = given.find((each) => typeof each !== 'string') ?? {};
  const warnings = new Warnings();
  const found: Found[] = [];
  for (const path of given.filter((each) => typeof each === 'string')) {
    for (const file of await blaming(path, () => filesAt(path, warnings.about(path)))) {
      for (const person of await blaming(file, () => personsIn(file, warnings.about(file)))) {
        found.push({ ...person, file });
      }
    }
  }
  giveMissingNumbers(found);
  const persons = new Map<string, Found>();
  for (const person of found) keep(persons, person);
  warnOfMissingRelatives([...persons.values()], warnings);
  for (const message of warnings.messages()) onWarning(printable(message));
  return [...persons.values()].map(({ document }) => document);
}

/** Gathers warnings, so that one that holds for a thousand people is given once. */
class Warnings {
  readonly #byMessage = new Map<string, { file: string; line?: Line; count: number }>();

  about(file: string): Warn {
    return (message, line) => {
      const warning = this.#byMessage.get(message) ?? { file, line, count: 0 };
      warning.count++;
      this.#byMessage.set(message, warning);
    };
  }

  messages(): string[] {
    return [...this.#byMessage].map(
      ([message, { file, line, count }]) =>
        `${placeOf(file, line?.())}${count > 1 ? ` (and ${count - 1} more)` : ''}: ${message}`,
    );
  }
}

function giveMissingNumbers(persons: readonly Found[]): void {
  const inUse = persons.flatMap(({ document, needsNumber }) => (needsNumber ? [] : numbersOf(document)));
  const newNumber = numberSource(FIRST_INDIVIDUAL, inUse);
  for (const { document, needsNumber } of persons) {
    if (needsNumber) document.identifikasjonsnummer = [numberEntry(newNumber(needsNumber))];
  }
}

/** The same person may appear twice, since recordings overlap, but the copies must agree. */
function keep(persons: Map<string, Found>, found: Found): void {
  const number = numberOf(found.document);
  const earlier = persons.get(number);
  if (!earlier) persons.set(number, found);
  else if (!isDeepStrictEqual(earlier.document, found.document)) {
    const [here, there] = [found, earlier].map(({ file, line }) => placeOf(file, line()));
    throw new InputError(`${here}: ${number} is also at ${there}, with other data. Keep one.`);
  }
}

function warnOfMissingRelatives(persons: readonly Found[], warnings: Warnings): void {
  const known = new Set(persons.flatMap(({ document }) => numbersOf(document)));
  for (const { document, file, line } of persons) {
    if (otherPartiesOf(document).some(({ number }) => !known.has(number))) {
      warnings.about(file)(
        'The person has a relative who is not in the files, and whom the service will not name.',
        line,
      );
    }
  }
}

async function blaming<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof FileProblem)
      throw new InputError(printable(`${placeOf(path, error.line)}: ${error.message}`));
    const cause = SYSTEM_CAUSES[textAt(error, 'code') ?? ''] ?? `It cannot be read (${String(error)}).`;
    throw new InputError(`${path}: ${cause}`);
  }
}

async function filesAt(path: string, warn: Warn): Promise<string[]> {
  if (!(await stat(path)).isDirectory()) return [path];
  const names = (await readdir(path, { recursive: true })).filter((name) => !HIDDEN.test(name)).sort();
  const named = (pattern: RegExp): string[] =>
    names.filter((name) => pattern.test(name)).map((name) => join(path, name));
  const documents = named(JSON_FILE);
  const tables = named(TABLE_FILE);
  if (documents.length === 0 && tables.length === 0) {
    throw new FileProblem(
      'The folder has no .json, .ndjson, .jsonl, .csv or .tsv files, gzipped or not. Save a spreadsheet as CSV.',
    );
  }
  if (documents.length === 0) return tables;
  // A table beside documents is most often a list of the same people.
  if (tables.length > 0) warn('CSV files are not read from a folder that has JSON. Give them by name.');
  return documents;
}

async function personsIn(file: string, warn: Warn): Promise<PersonInFile[]> {
  const { text, isTable } = decode(await readFile(file), file);
  const persons = isTable ? personsInCsv(text, warn) : personsInJson(text, warn);
  if (persons.length === 0) throw new FileProblem('It holds no persons.');
  return persons;
}

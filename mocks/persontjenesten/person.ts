/** Turns a FREG document into the Person that Persontjenesten would send. */
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { isObject, textAt } from '../common/input.js';
import { isCurrent, numbersOf, type PersonDocument } from '../persons/document.js';
import { osloMidnight } from '../persons/entries.js';
import type { Access } from './access.js';
import { ENUMERATIONS } from './enumerations.js';
import { PERSON, TYPES, type Shape } from './model.js';
import { Refusal } from './problems.js';

const FIELD_BY_PART = new Map(
  Object.keys(PERSON).map((field) => [field.replace(/^./, (first) => first.toUpperCase()), field]),
);

const CONFIDENTIAL_GRADES = new Set<unknown>(['fortrolig', 'strengtFortrolig']);

const calendarDate = z.iso.date();

/** A value of the wrong shape is sent unchanged, since a test put it there on purpose. */
function inEnglish(value: unknown, type: string): unknown {
  if (type.endsWith('[]')) {
    return Array.isArray(value) ? value.map((item) => inEnglish(item, type.slice(0, -2))) : (value ?? []);
  }
  if (value === undefined) return null;
  if (type === 'Date') {
    const date = calendarDate.safeParse(value).data;
    return date === undefined ? value : osloMidnight(date);
  }
  const shape = TYPES[type];
  if (shape) return isObject(value) ? filled(shape, (name) => value[name]) : value;
  return Object.entries(ENUMERATIONS[type] ?? {}).find(([, code]) => code === value)?.[0] ?? value;
}

/** Every field is there, as null or an empty list if need be. */
function filled(shape: Shape, read: (fregName: string, field: string) => unknown): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(shape).map(([field, origin]) => {
      const [fregName = '', type = ''] = origin.split(':');
      return [field, inEnglish(read(fregName, field), type)];
    }),
  );
}

/** NHN's own id. Made from the oldest number, so that it outlasts a change of number. */
export function idOf(numbers: readonly string[]): string {
  const hex = createHash('sha256')
    .update(String(numbers.at(-1)))
    .digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

const ids = new WeakMap<PersonDocument, string>();

/** Remembered, since a look-up by id goes through everyone. */
export function idOfPerson(document: PersonDocument): string {
  const id = ids.get(document) ?? idOf(numbersOf(document));
  ids.set(document, id);
  return id;
}

function readFlag(query: URLSearchParams, name: string): boolean {
  const value = query.get(name)?.toLowerCase() ?? 'false';
  if (value !== 'true' && value !== 'false') throw new Refusal(400, `${name} must be true or false.`);
  return value === 'true';
}

/** Reads `informationParts` and `includeHistory`, and returns what presents a person accordingly. */
export function presenter(query: URLSearchParams, access: Access): (document: PersonDocument) => unknown {
  const wanted = new Set(query.getAll('informationParts').map((part) => FIELD_BY_PART.get(part)));
  if (wanted.size === 0 || wanted.has(undefined)) {
    throw new Refusal(
      400,
      `informationParts must be one or more of: ${[...FIELD_BY_PART.keys()].join(', ')}.`,
    );
  }

  const history = readFlag(query, 'includeHistory');
  const isSent = (entry: unknown): boolean =>
    (history || isCurrent(entry)) &&
    (access === 'full' || !CONFIDENTIAL_GRADES.has(textAt(entry, 'adressegradering')));

  return (document) => ({
    ...filled(PERSON, (fregName, field) => {
      const part = wanted.has(field) ? document[fregName] : undefined;
      if (Array.isArray(part)) return (part as unknown[]).filter(isSent);
      return isSent(part) ? part : undefined;
    }),
    id: idOfPerson(document),
    sequenceNumber: 1,
  });
}

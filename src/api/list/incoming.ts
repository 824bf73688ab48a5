/** Reads the List in a request's body. */
import type { List } from 'fhir/r4.js';
import { isJsonObject } from '../../fhir/editions/element-names.js';
import { readReference } from '../../fhir/search/values.js';
import { validateResource } from '../../fhir/validation/validate.js';
import { readNumber, type NumberRules } from '../../person/identity-number.js';
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';

/** The entries are left out of the validation, so that a bad one does not stop the good ones. */
function readList(json: unknown): { list: List; entries: readonly unknown[] } {
  if (!isJsonObject(json) || json.resourceType !== 'List')
    throw new Problem('body-not-resource', 'The body must be one List resource.');
  const { entry = [], ...list } = json;
  validateResource(Array.isArray(entry) ? list : json, 'List');
  return { list: list as unknown as List, entries: entry as unknown[] };
}

function refusal(path: string, text: string): Problem {
  return new Problem('profile-broken', text, { faults: [{ path, text }] });
}

/** The title of a list that is to be made. */
export function readTitle(json: unknown): string | undefined {
  const { list, entries } = readList(json);
  if (entries.length > 0)
    throw refusal('List.entry', 'A list is made empty. Make it without entries, and send them to its $add.');
  if (list.title !== undefined && list.title.length > LIMITS.nameLength)
    throw refusal('List.title', `The title may have at most ${LIMITS.nameLength} characters.`);
  return list.title;
}

/** Whom an entry names, or why it names nobody. */
export type Entry = { readonly number: string } | { readonly id: string } | { readonly fault: string };

export function labelOf(index: number): string {
  return `Entry ${index + 1}`;
}

function readEntry(entry: unknown, label: string, rules: NumberRules): Entry {
  const { item, deleted, modifierExtension } = isJsonObject(entry) ? entry : ({} as Record<string, unknown>);
  if (deleted === true || modifierExtension !== undefined)
    return { fault: `${label} has deleted or a modifierExtension, which are not supported.` };
  const { identifier, reference } = isJsonObject(item) ? item : ({} as Record<string, unknown>);
  if (isJsonObject(identifier)) {
    const { system, value } = identifier;
    if (typeof value !== 'string' || (system !== undefined && typeof system !== 'string'))
      return { fault: `${label} needs its number as text in item.identifier.value.` };
    return { number: readNumber({ system, value }, rules, label) };
  }
  if (typeof reference === 'string')
    return { id: readReference({ raw: reference, label }, ['Person', 'Patient']).id };
  return { fault: `${label} needs item.identifier or item.reference.` };
}

/** The entries of `$add` or `$remove`, in their order. One with both a number and a reference goes by the number. */
export function readEntries(json: unknown, rules: NumberRules): Entry[] {
  const { entries } = readList(json);
  if (entries.length > LIMITS.numbersPerSearch) {
    const text = `A request may have at most ${LIMITS.numbersPerSearch} entries. Send the rest in another.`;
    throw new Problem('too-many-values', text);
  }
  return entries.map((entry, index) => {
    try {
      return readEntry(entry, labelOf(index), rules);
    } catch (error) {
      if (error instanceof Problem) return { fault: error.message };
      throw error;
    }
  });
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { REFERENCE } from './needs.js';

let indexed = false;

/** FHIR's JSON has no empty string, list or object, and null only to keep `line` and `_line` in step. Medplum allows some. */
function emptiness(value: unknown, path: string): string[] {
  if (typeof value === 'string') return value.trim() ? [] : [`${path}: empty string`];
  if (value === null) return /\.(_\w+|given|line|prefix|suffix)\.\d+$/.test(path) ? [] : [`${path}: null`];
  if (typeof value !== 'object') return [];
  const entries = Object.entries(value);
  return entries.length === 0
    ? [`${path}: empty`]
    : entries.flatMap(([key, each]) => emptiness(each, `${path}.${key}`));
}

/** What is wrong with a resource by base R4. */
export function r4Faults(resource): string[] {
  if (!indexed) {
    for (const file of ['profiles-types', 'profiles-resources'])
      indexStructureDefinitionBundle(readJson(`fhir/r4/${file}.json`));
    indexed = true;
  }
  try {
    validateResource(resource);
    return emptiness(resource, resource.resourceType);
  } catch (error) {
    const issues = error.outcome?.issue.filter(({ severity }) => severity === 'error');
    return issues?.map((issue) => `${issue.expression}: ${issue.details?.text}`) ?? [error.message];
  }
}

const checker = join(REFERENCE, 'grunndata/check/check-profile.mjs');

/** What is wrong by base R4 and the official Grunndata profiles. Without the reference data, by base R4 alone. */
export const profileFaults: (resource: unknown) => string[] = existsSync(checker)
  ? (await import(/* @vite-ignore */ checker)).checkProfile
  : r4Faults;

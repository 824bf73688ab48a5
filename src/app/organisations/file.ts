/** Reads the organisations file, whole or not at all. */
import { readFileSync } from 'node:fs';
import type { z } from 'zod';
import type { Organisation } from '../../access/organisations.js';
import { errorCode } from '../../platform/problem.js';
import { SettingsError } from '../settings/environment.js';
import { decode, type LineFault } from '../settings/text-file.js';
import { parseLooseJson, type LooseJson, type Path } from './loose-json.js';
import { fileSchema, type FileRules } from './schema.js';

/** One mistake that was copied to three hundred entries must not bury the others' lines. */
const MOST_FAULTS = 20;

export function unreadable(error: unknown): SettingsError {
  return new SettingsError([`ORGANISATIONS_FILE names a file that cannot be read (${errorCode(error)}).`]);
}

function refusal(faults: readonly LineFault[]): SettingsError {
  const lines = faults
    .toSorted((a, b) => a.line - b.line)
    .slice(0, MOST_FAULTS)
    .map(({ line, text }) => `ORGANISATIONS_FILE, line ${line}: ${text}`);
  const more = faults.length - lines.length;
  return new SettingsError(more > 0 ? [...lines, `ORGANISATIONS_FILE has ${more} more faults.`] : lines);
}

/** Such as `In organisation 17, rights`. The position finds the entry also in a file that is all on one line. */
function subjectOf([section, position, field]: Path): string {
  if (section === undefined) return 'The file';
  if (position === undefined) return `The field ${section}`;
  if (typeof position === 'string') return `In ${section}, ${position}`;
  return field === undefined ? `Organisation ${position + 1}` : `In organisation ${position + 1}, ${field}`;
}

function faultOf(issue: z.core.$ZodIssue, json: LooseJson): LineFault {
  const path = issue.path as Path;
  const unknownField = issue.code === 'custom' ? (issue.params?.field as string | undefined) : undefined;
  const place = [...path.slice(Array.isArray(json.value) ? 1 : 0), ...(unknownField ? [unknownField] : [])];
  return { line: json.lineOf(place), text: `${subjectOf(path)} ${issue.message}` };
}

/** Throws a `SettingsError` that gives the line and cause of each fault. */
export function parseOrganisations(bytes: Buffer, rules: FileRules): Organisation[] {
  const json = parseLooseJson(decode(bytes));
  if (!('value' in json)) throw refusal([json]);
  const whole = Array.isArray(json.value) ? { organisations: json.value } : json.value;
  const { data, error } = fileSchema(rules).safeParse(whole);
  if (error) throw refusal(error.issues.map((issue) => faultOf(issue, json)));
  return data;
}

export function readOrganisations(path: string, rules: FileRules): Organisation[] {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw unreadable(error);
  }
  return parseOrganisations(bytes, rules);
}

import { z } from 'zod';
import { faultAt } from '../../fhir/validation/faults.js';
import { Problem } from '../../platform/problem.js';

const MOST_FAULTS = 10;

/** A 400 about one element. `text` follows its path, and never quotes its value. */
export function badElement(path: string, text: string): Problem {
  return faultAt('parameter-value', path, text);
}

/** Checks the elements that the schema names, and ignores the others: the resource of a match need not be valid. */
export function shaped<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  root: string,
): z.output<Schema> {
  const { data, error } = schema.safeParse(value);
  if (error === undefined) return data;
  const faults = error.issues.slice(0, MOST_FAULTS).map((issue) => {
    const path = `${root}.${z.core.toDotPath(issue.path)}`;
    return { path, text: `${path} cannot be read. ${issue.message}.` };
  });
  throw new Problem('parameter-value', 'An element of the body cannot be read.', { faults });
}

/** Reads a parameter's comma-separated values, and names every one that is bad. */
import { Problem } from '../../platform/problem.js';
import type { Reason } from '../../platform/reasons.js';
import type { SearchParameter } from './declaration.js';
import { badValue } from './values.js';

/** Checked first, since normalising a long run of accents takes quadratic time. */
const LONGEST_VALUE = 1000;

/** One thing that is wrong, with every position where it is. */
export interface ListFault {
  readonly reason: Reason;
  readonly text: string;
}

export interface ValueList<Criterion> {
  /** In the order sent, with a gap for each bad value. */
  readonly criteria: readonly (Criterion | undefined)[];
  readonly faults: readonly ListFault[];
}

function readValue<Criterion>(
  parameter: SearchParameter<Criterion>,
  name: string,
  raw: string,
  label: string,
): Criterion {
  if (raw.trim() === '') throw badValue({ label }, 'is empty. Give a value, or leave it out.');
  if (raw.trim().length > LONGEST_VALUE)
    throw badValue({ label }, `is longer than ${LONGEST_VALUE} characters.`);
  if (/[\0\uFFFD]/.test(raw)) throw badValue({ label }, 'is not valid text. Encode it as UTF-8.');
  return parameter.read({ raw, modifier: name.split(':')[1], label });
}

/** `name` is as it was sent, with its modifier. A lone value that is bad throws. */
export function readValues<Criterion>(
  parameter: SearchParameter<Criterion>,
  name: string,
  values: readonly string[],
): ValueList<Criterion> {
  if (values.length === 1)
    return {
      criteria: values.map((raw) => readValue(parameter, name, raw, `The value of ${name}`)),
      faults: [],
    };

  const byComplaint = new Map<string, { reason: Reason; positions: number[] }>();
  const criteria = values.map((raw, index) => {
    const label = `Value ${index + 1} of ${name}`;
    try {
      return readValue(parameter, name, raw, label);
    } catch (error) {
      if (!(error instanceof Problem && error.message.startsWith(label))) throw error;
      const complaint = error.message.slice(label.length);
      const same = byComplaint.get(complaint) ?? { reason: error.reason, positions: [] };
      same.positions.push(index + 1);
      byComplaint.set(complaint, same);
      return undefined;
    }
  });
  const faults = [...byComplaint].map(([complaint, { reason, positions }]) => ({
    reason,
    text: `${positions.length > 1 ? 'Each of values' : 'Value'} ${positions.join(', ')} of ${name}${complaint}`,
  }));
  return { criteria, faults };
}

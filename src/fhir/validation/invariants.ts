/** R4's rules that span several elements, for the types that an incoming resource can hold. */
import type { Organization, Period, Quantity, Range } from 'fhir/r4.js';
import type { JsonObject } from '../editions/element-names.js';
import { sizeOfDecimal } from '../formats/decimals.js';

/** `holds` is called only on an element whose parts are each valid. */
type Invariant = readonly [key: string, holds: (json: JsonObject) => boolean, text: string];

const has = (json: JsonObject, name: string): boolean => name in json || `_${name}` in json;
const hasChoice = (json: JsonObject, stem: string): boolean =>
  Object.keys(json).some((key) => key.startsWith(stem) || key.startsWith(`_${stem}`));

function needs(key: string, given: string, needed: string): Invariant {
  return [key, (json) => !has(json, given) || has(json, needed), `must have ${needed} when it has ${given}`];
}

function anyOf(key: string, ...names: string[]): Invariant {
  return [key, (json) => names.some((name) => has(json, name)), `must have one of: ${names.join(', ')}`];
}

function notBoth(key: string, one: string, other: string): Invariant {
  return [key, (json) => !(has(json, one) && has(json, other)), `must not have both ${one} and ${other}`];
}

function notAtHome(key: string, name: 'address' | 'telecom'): Invariant {
  const holds = (json: Partial<Organization>): boolean => !json[name]?.some(({ use }) => use === 'home');
  return [key, holds, `must not have an entry in ${name} whose use is home`];
}

function isOrdered({ start, end }: Period): boolean {
  if (start === undefined || end === undefined) return true;
  if (start.includes('T') && end.includes('T')) return !(Date.parse(start) > Date.parse(end));
  const shared = Math.min(start.length, end.length);
  return start.slice(0, shared) <= end.slice(0, shared);
}

const QUANTITY = needs('qty-3', 'code', 'system');

function measure(key: string): Invariant[] {
  const isUcum = ({ system }: Quantity): boolean =>
    system === undefined || system === 'http://unitsofmeasure.org';
  return [QUANTITY, needs(key, 'value', 'code'), [key, isUcum, 'must have UCUM as its system']];
}

/** The key is a type's name, or a path such as `Patient.contact` for an element that is defined in place. */
export const INVARIANTS: Readonly<Record<string, readonly Invariant[]>> = {
  Extension: [
    [
      'ext-1',
      (json) => hasChoice(json, 'value') !== has(json, 'extension'),
      'must have a value or extensions, and not both',
    ],
  ],
  Period: [['per-1', isOrdered, 'must not end before it starts']],
  ContactPoint: [needs('cpt-2', 'value', 'system')],
  Attachment: [needs('att-1', 'data', 'contentType')],
  Quantity: [QUANTITY],
  Age: [
    ...measure('age-1'),
    ['age-1', ({ value = 1 }: Quantity) => sizeOfDecimal(value) > 0, 'must be above zero'],
  ],
  Count: [
    ...measure('cnt-3'),
    ['cnt-3', ({ value = 1 }: Quantity) => Number.isInteger(value), 'must be whole'],
  ],
  Distance: measure('dis-1'),
  Duration: measure('drt-1'),
  Range: [
    [
      'rng-2',
      ({ low, high }: Range) =>
        sizeOfDecimal(low?.value ?? -Infinity) <= sizeOfDecimal(high?.value ?? Infinity),
      'must not have low above high',
    ],
    ['sqty-1', ({ low, high }: Range) => !low?.comparator && !high?.comparator, 'must not have a comparator'],
  ],
  Ratio: [needs('rat-1', 'numerator', 'denominator'), needs('rat-1', 'denominator', 'numerator')],
  Expression: [anyOf('exp-1', 'expression', 'reference')],
  'Timing.repeat': [
    needs('tim-1', 'duration', 'durationUnit'),
    needs('tim-2', 'period', 'periodUnit'),
    needs('tim-6', 'periodMax', 'period'),
    needs('tim-7', 'durationMax', 'duration'),
    needs('tim-8', 'countMax', 'count'),
    needs('tim-9', 'offset', 'when'),
    notBoth('tim-10', 'timeOfDay', 'when'),
  ],
  Organization: [
    anyOf('org-1', 'name', 'identifier'),
    notAtHome('org-2', 'address'),
    notAtHome('org-3', 'telecom'),
  ],
  'Patient.contact': [anyOf('pat-1', 'name', 'telecom', 'address', 'organization')],
};

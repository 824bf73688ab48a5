import { HL7_CODES } from '../urls.js';
import { converter, type Rule, type Rules } from './convert.js';
import { elementsOfType } from './definitions.js';
import { JSON_AND_XML, type Edition } from './edition.js';
import type { Elements } from './element-names.js';
import { asExtensions, nearestCodes, noProfile } from './rules.js';

/** R4 moved HL7's code systems. A client would not know a label such as REDACTED under the new name. */
const formerSystem: Rule = (coding) => {
  const { system } = coding;
  if (typeof system !== 'string' || !system.startsWith(HL7_CODES)) return;
  coding.system = `http://hl7.org/fhir/${system.slice(HL7_CODES.length).replace(/^(v[23])-/, '$1/')}`;
};

/** There is no `old`, and an identifier without a use counts as current. So it is `secondary`, and says why in words. */
const sayFormer: Rule = (identifier) => {
  if (identifier.use !== 'old') return;
  const type = identifier.type as { text?: string } | undefined;
  const text = type?.text === undefined ? 'No longer in use' : `${type.text}, no longer in use`;
  identifier.type = { ...type, text };
};

/** The rules cover what we write, and not all of R4. DSTU2 needs them too. */
export const STU3_RULES = {
  CapabilityStatement: [(statement) => void (statement.acceptUnknown = 'no')],
  Coding: [formerSystem],
  Identifier: [sayFormer, nearestCodes('use', { old: 'secondary' })],
  Meta: [noProfile, asExtensions('source')],
  Reference: [asExtensions('type')],
} satisfies Rules;

let statementElements: Elements | undefined;

/** The elements that we fill have the same order as in R4. The older editions also require `acceptUnknown`. */
export function elementsOfStatement(): Elements {
  return (statementElements ??= elementsOfType('CapabilityStatement').flatMap((element) =>
    element.name === 'fhirVersion' ? [element, { name: 'acceptUnknown', type: 'code' }] : element,
  ));
}

export const STU3: Edition = {
  name: 'STU3',
  prefix: '/stu3',
  fhirVersion: '3.0.2',
  mediaTypes: JSON_AND_XML,
  fromR4: converter(STU3_RULES),
  elementsOf: (type) => (type === 'CapabilityStatement' ? elementsOfStatement() : elementsOfType(type)),
};

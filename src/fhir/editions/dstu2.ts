import { converter, type Rule } from './convert.js';
import { elementsOfType } from './definitions.js';
import type { Edition } from './edition.js';
import { asExtensions } from './rules.js';
import { elementsOfStatement, STU3_RULES } from './stu3.js';

/** The name stays whole, since a space in it does not show where one family name ends. */
const familyAsList: Rule = (name) => {
  if (name.family === undefined && name._family === undefined) return;
  name.family = [name.family ?? null];
  name._family &&= [name._family];
};

const expressionAsLocation: Rule = (issue) => {
  issue.location ??= issue.expression;
  delete issue.expression;
};

const replacedByAsReplace: Rule = (link) => {
  if (link.type === 'replaced-by') link.type = 'replace';
};

export const DSTU2: Edition = {
  name: 'DSTU2',
  prefix: '/dstu2',
  fhirVersion: '1.0.2',
  mediaTypes: { json: 'application/json+fhir', xml: 'application/xml+fhir' },
  fromR4: converter({
    ...STU3_RULES,
    CapabilityStatement: [
      ...STU3_RULES.CapabilityStatement,
      (statement) => void (statement.resourceType = 'Conformance'),
    ],
    'CapabilityStatement.rest.resource': [asExtensions('documentation')],
    HumanName: [familyAsList],
    'OperationOutcome.issue': [expressionAsLocation],
    'Patient.link': [replacedByAsReplace],
    Reference: [...STU3_RULES.Reference, asExtensions('identifier')],
  }),
  elementsOf: (type) => (type === 'Conformance' ? elementsOfStatement() : elementsOfType(type)),
};

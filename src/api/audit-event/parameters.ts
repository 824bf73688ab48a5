import type { AuditFilter } from '../../audit/audit-search.js';
import { withoutSeparators, type NumberRules } from '../../person/identity-number.js';
import { SYSTEMS } from '../../person/systems.js';
import { REVIEW_TAG } from './mapping.js';
import { readTimeSpan } from '../../fhir/search/dates.js';
import { r4Parameter, type SearchSyntax } from '../../fhir/search/declaration.js';
import { readCode, readId, readToken } from '../../fhir/search/values.js';
import { readIdentityNumber } from '../common/values.js';

export const auditSyntax = (numbers: NumberRules): SearchSyntax<AuditFilter> => ({
  type: 'AuditEvent',
  sorts: ['date'],
  subset: {
    summary: ['subtype', 'action', 'outcome', 'outcomeDesc', 'purposeOfEvent', 'entity'],
    always: ['type', 'recorded', 'agent', 'source'],
  },
  parameters: [
    {
      name: '_id',
      type: 'token',
      definition: r4Parameter('Resource-id'),
      documentation: 'An id from an earlier answer.',
      read: (value) => ({ by: 'id', value: readId(value) }),
    },
    {
      name: '_tag',
      type: 'token',
      definition: r4Parameter('Resource-tag'),
      documentation: 'review finds the look-ups of protected persons.',
      read: (value) => ({ by: 'mark', value: readCode(value, ['review'], REVIEW_TAG.system) }),
    },
    {
      name: 'entity',
      type: 'reference',
      modifiers: ['identifier'],
      needsModifier: true,
      definition: r4Parameter('AuditEvent-entity'),
      documentation: 'With :identifier, whom the event is about, under this or any other of their numbers.',
      read: (value) => ({ by: 'subject', value: readIdentityNumber(value, numbers) }),
    },
    {
      name: 'agent',
      type: 'reference',
      modifiers: ['identifier'],
      needsModifier: true,
      definition: r4Parameter('AuditEvent-agent'),
      documentation: `With :identifier, who asked: a user's number, ${SYSTEMS.hpr}|their HPR number, or a client id.`,
      read(value) {
        const token = readToken(value);
        if (token.system === SYSTEMS.hpr) return { by: 'hpr', value: token.value };
        const isNumber = token.system || /^\d{1,12}$/.test(withoutSeparators(token.value));
        return isNumber
          ? { by: 'user', value: readIdentityNumber(value, numbers) }
          : { by: 'client', value: token.value };
      },
    },
    {
      name: 'date',
      type: 'date',
      definition: r4Parameter('AuditEvent-date'),
      documentation: "When it was recorded. A date or time without a zone is Oslo's.",
      read: (value) => ({ by: 'time', ...readTimeSpan(value, 'Europe/Oslo') }),
    },
    {
      name: 'outcome',
      type: 'token',
      definition: r4Parameter('AuditEvent-outcome'),
      documentation: '0 for an answer, 4 for a refusal, 8 for a failure.',
      read: (value) => ({
        by: 'outcome',
        value: readCode(value, ['0', '4', '8', '12'], 'http://hl7.org/fhir/audit-event-outcome'),
      }),
    },
  ],
});

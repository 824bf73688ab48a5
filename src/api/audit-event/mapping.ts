/** Renders an audit record in the layout of IHE's Basic Audit Log Patterns (BALP). */
import type { AuditEvent, AuditEventAgent, AuditEventEntity, Coding, Identifier } from 'fhir/r4.js';
import { dataGiven } from '../../audit/data-given.js';
import { meaningOf, publicReasonOf } from '../../audit/outcomes.js';
import { isDamaged, type AuditRecord } from '../../audit/record.js';
import { systemOfNumber } from '../../person/identity-number.js';
import { SYSTEMS } from '../../person/systems.js';
import type { Interaction } from '../../platform/interaction.js';
import { nonEmpty, type Maybe } from '../../fhir/optional.js';
import { HL7_CODES, OWN } from '../../fhir/urls.js';

const BALP = 'https://profiles.ihe.net/ITI/BALP/';
const DICOM = 'http://dicom.nema.org/resources/ontology/DCM';
const SOURCE = '110153';
const DESTINATION = '110152';

export const REVIEW_TAG: Coding = { system: `${OWN}CodeSystem/audit-tag`, code: 'review' };

const ACTIONS: Record<Interaction, AuditEvent['action']> = {
  read: 'R',
  vread: 'R',
  'history-instance': 'R',
  'search-type': 'E',
  operation: 'E',
  transaction: 'E',
  create: 'C',
  update: 'U',
  delete: 'D',
};

const entityType = (code: string): Coding => ({ system: `${HL7_CODES}audit-entity-type`, code });
const objectRole = (code: string): Coding => ({ system: `${HL7_CODES}object-role`, code });
const typed = (system: string, code: string): AuditEventAgent['type'] => ({ coding: [{ system, code }] });
const numberIdentifier = (value: string): Identifier => ({ system: systemOfNumber(value), value });

const detail = (type: string, valueString: Maybe<string>): Maybe<{ type: string; valueString: string }> =>
  valueString ? { type, valueString } : undefined;

function organisationAgent(value: Maybe<string>, display: string): Maybe<AuditEventAgent> {
  if (value === undefined) return undefined;
  const who = { identifier: { system: SYSTEMS.organisation, value }, display };
  return { type: typed(`${HL7_CODES}v3-RoleClass`, 'PROV'), who, requestor: false };
}

function agents(record: AuditRecord, service: string): AuditEventAgent[] {
  const { user, tokenId, networkAddress } = record;
  // BALP's source is where the data comes from, so client and server swap between a read and the rest.
  const [client, server] =
    ACTIONS[record.interaction] === 'R' ? [DESTINATION, SOURCE] : [SOURCE, DESTINATION];
  const policy =
    tokenId === undefined ? undefined : [`urn:ietf:params:oauth:jti:${encodeURIComponent(tokenId)}`];
  const others = [
    user && {
      type: typed(`${HL7_CODES}v3-ParticipationType`, 'IRCP'),
      who:
        user.number === undefined
          ? { display: 'A user whose pid was refused' }
          : { identifier: numberIdentifier(user.number) },
      altId: user.hprNumber,
      name: user.name,
      requestor: true,
      policy,
    },
    organisationAgent(record.organisation, 'Legal entity'),
    organisationAgent(record.childOrganisation, 'Place of care'),
    organisationAgent(record.supplier, 'Supplier'),
  ];
  return [
    {
      type: typed(DICOM, client),
      who: { identifier: { value: record.clientId }, display: record.clientName },
      requestor: user === undefined,
      policy: user ? undefined : policy,
      network: networkAddress === undefined ? undefined : { address: networkAddress, type: '2' },
    },
    {
      type: typed(DICOM, server),
      who: { display: service },
      requestor: false,
      network: { address: service, type: '5' },
    },
    ...others.filter((agent) => agent !== undefined),
  ];
}

/** An event quotes the query only if that was one number, and the caller sent it for this event's own subject. */
function isWholeQuery({ criteria, subject, sentIn }: AuditRecord): boolean {
  return subject !== undefined && sentIn === 'identifier' && criteria?.join() === sentIn;
}

function isMatch({ route }: AuditRecord): boolean {
  return route.endsWith('/$match');
}

/** IHE's PDQm names the search and the match of Patient. */
function subtypesOf(record: AuditRecord): Coding[] {
  const { interaction, resourceType } = record;
  const transaction = isMatch(record) ? 'ITI-119' : interaction === 'search-type' && 'ITI-78';
  return [
    { system: 'http://hl7.org/fhir/restful-interaction', code: interaction },
    ...(transaction && resourceType === 'Patient'
      ? [{ system: 'urn:ihe:event-type-code', code: transaction }]
      : []),
  ];
}

function mainEntity(record: AuditRecord): Maybe<AuditEventEntity> {
  const { interaction, criteria = [], reference, route } = record;
  if (interaction !== 'search-type' && !isMatch(record)) {
    const what = reference === undefined ? { display: route } : { reference };
    return { what, type: entityType('2'), role: objectRole('4') };
  }
  const terms = isWholeQuery(record)
    ? `identifier=${record.asked ?? record.subject}`
    : [...new Set(criteria)].map((name) => `${name}=`).join('&');
  return {
    type: entityType('2'),
    role: objectRole('24'),
    query: Buffer.from(`${route}\n${terms}`.trim()).toString('base64'),
  };
}

function subjectEntity(record: AuditRecord, forOperator: boolean): Maybe<AuditEventEntity> {
  if (record.subject === undefined) return undefined;
  return {
    what: { type: 'Person', identifier: numberIdentifier(record.subject) },
    type: entityType('1'),
    detail: nonEmpty([
      detail('protection-level', record.level),
      detail('asked-as', record.asked),
      detail('data-given', dataGiven(record).join(' ')),
      // Either list would tell a reader what was withheld, and that can itself be the secret.
      detail('released', forOperator ? record.released?.join(' ') : undefined),
      detail('withheld', forOperator ? record.withheld?.join(' ') : undefined),
    ]),
  };
}

/** BALP's profiles describe only successes, and its Query profile only events that quote the whole query. */
function profileOf(record: AuditRecord): Maybe<string> {
  if (record.outcome !== '0' || record.networkAddress === undefined) return undefined;
  const isRead = record.interaction === 'read' || record.interaction === 'vread';
  if (isRead && record.reference !== undefined) return `${BALP}StructureDefinition/IHE.BasicAudit.Read`;
  const isQuery = record.interaction === 'search-type' && isWholeQuery(record);
  return isQuery ? `${BALP}StructureDefinition/IHE.BasicAudit.Query` : undefined;
}

interface Rendering {
  /** Adds what no caller may learn. */
  readonly forOperator?: boolean;
  /** The record's place in the chain. It tells how busy other organisations are, so only the operator gets it. */
  readonly seq?: number;
  readonly isUnverified?: boolean;
}

/** `service` names this service. */
export function toAuditEvent(
  record: AuditRecord,
  service: string,
  { forOperator = false, seq, isUnverified }: Rendering = {},
): AuditEvent {
  const profile = nonEmpty([profileOf(record)]);
  const tag = record.forReview ? [REVIEW_TAG] : undefined;
  const reason = forOperator ? record.reason : publicReasonOf(record);
  const basis = nonEmpty([
    detail('scopes', record.scopes.join(' ')),
    detail('decision-ref', record.decisionRef),
    detail('review-note', record.reviewNote),
    detail('unlisted-persons', record.unlisted ? String(record.unlisted) : undefined),
    detail('further-refusals', record.endsRation && 'not recorded for up to an hour'),
    detail('sfm-instance', forOperator ? record.sfmInstance : undefined),
    detail('outcome-meaning', meaningOf(reason)),
    detail('upkeep', record.upkeep),
    detail('record-number', forOperator ? seq?.toString() : undefined),
    detail('integrity', isUnverified ? 'unverified' : undefined),
  ]);
  return {
    resourceType: 'AuditEvent',
    id: record.id,
    meta: (profile ?? tag) && { profile, tag },
    type: { system: `${HL7_CODES}audit-event-type`, code: 'rest' },
    subtype: isDamaged(record) ? undefined : subtypesOf(record),
    action: isDamaged(record) ? undefined : ACTIONS[record.interaction],
    recorded: record.recorded,
    outcome: record.outcome,
    outcomeDesc: reason,
    purposeOfEvent:
      record.purposeOfUse === undefined
        ? undefined
        : [{ coding: [{ system: `${HL7_CODES}v3-ActReason`, code: record.purposeOfUse }] }],
    agent: agents(record, service),
    source: { observer: { display: service } },
    entity: nonEmpty([
      mainEntity(record),
      subjectEntity(record, forOperator),
      {
        what: { identifier: { value: record.requestId } },
        type: { system: `${BALP}CodeSystem/BasicAuditEntityType`, code: 'XrequestId' },
        detail: basis,
      },
    ]),
  };
}

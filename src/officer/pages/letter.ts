/** The letter to a patient. It leaves the organisation, so it has no number but the patient's own, and no id or link. */
import { dataGiven } from '../../audit/data-given.js';
import { publicReasonOf } from '../../audit/outcomes.js';
import { isDamaged, type AuditRecord } from '../../audit/record.js';
import { today, type Period } from '../oslo.js';
import { isLookUp, isMention } from '../summary/signals.js';
import { html, type Content, type Markup } from '../view/html.js';
import { definitions, notice } from '../view/pieces.js';
import {
  eventOf,
  inThrees,
  KINDS,
  kindsOf,
  organisationName,
  readableNumber,
  unitOf,
  whoDid,
  withoutNumbers,
} from '../view/record-words.js';
import { table, type Column } from '../view/table.js';
import type { OfficerVisit } from '../visit.js';
import { brokenFlag, gapsIn, type Integrity } from './integrity.js';
import type { LetterRecords } from './letter-records.js';

export interface LetterContent extends LetterRecords {
  readonly number: string;
  readonly period: Period;
  readonly integrity: Integrity;
  readonly mayLackOtherNumbers: boolean;
}

/** To be named for an estate or behind a false identity says too much about the other person, so those get a plain wording. */
function whatHappened(visit: OfficerVisit, record: AuditRecord): string {
  const { t } = visit;
  if (isMention(record)) return t(publicReasonOf(record) === 'named-as-relative' ? 'asRelative' : 'asOther');
  const kinds = kindsOf(visit, record);
  return kinds ? t('given', { kinds }) : eventOf(visit, record);
}

export function letterColumns(visit: OfficerVisit, integrity: Integrity): Column<AuditRecord>[] {
  const { t, time } = visit;
  return [
    {
      heading: t('time'),
      style: 'unbroken',
      value: ({ recorded }) => time(recorded),
      cell: (record) => [time(record.recorded), brokenFlag(visit, integrity, record)],
    },
    { heading: t('who'), value: (record) => whoDid(visit, record) },
    { heading: t('unit'), value: (record) => unitOf(visit, record) },
    { heading: t('what'), value: (record) => whatHappened(visit, record) },
    {
      heading: t('intact'),
      value: ({ id }) => t(integrity.broken.has(id) ? 'no' : 'yes'),
      isOnlyInFile: true,
    },
  ];
}

export function letter(
  visit: OfficerVisit,
  { number, period, records, integrity, mayLackOtherNumbers }: LetterContent,
): Markup {
  const { t, organisation, session } = visit;
  const sender = organisationName(visit, organisation);
  const columns = letterColumns(visit, integrity);
  // A damaged record may have been a look-up, so the letter must not say that there were none.
  const mayBeLookUp = (record: AuditRecord): boolean => isLookUp(record) || isDamaged(record);
  const lookUps = records.filter(mayBeLookUp);
  const mentions = records.filter(isMention);
  const others = records.filter((record) => !mayBeLookUp(record) && !isMention(record));
  const kinds = [...new Set(lookUps.flatMap(dataGiven))];

  const section = (
    name: 'lookedUp' | 'mentioned' | 'otherUse',
    rows: readonly AuditRecord[],
    lead?: string,
  ): Content =>
    html`<h3 id="${name}">${t(name)}</h3>
      ${lead && html`<p>${lead}</p>`} ${rows.length > 0 && table(name, columns, rows)}`;

  return html`<article class="letter" aria-labelledby="letter">
    <p class="sender">
      <strong>${sender}</strong><br />
      ${organisation.name && t('organisationNumber', { number: inThrees(organisation.number) })}
    </p>
    <h2 id="letter">${t('letterTitle')}</h2>
    ${definitions([
      [t('number'), readableNumber(number)],
      [t('period'), visit.period(period)],
      [t('madeOn'), visit.day(today())],
    ])}
    <p>${t('letterLead', { organisation: sender })}</p>
    ${mayLackOtherNumbers && notice('warning', t('notFollowed'))}
    ${gapsIn(visit, integrity).map((gap) => notice('warning', gap))}
    ${section('lookedUp', lookUps, lookUps.length === 0 ? t('noLookUps') : undefined)}
    ${mentions.length > 0 && section('mentioned', mentions, t('mentionedLead'))}
    ${others.length > 0 && section('otherUse', others)}
    ${
      kinds.length > 0 &&
      html`<h3>${t('kindsExplained')}</h3>
        ${definitions(kinds.map((kind) => [t(KINDS[kind].name), t(KINDS[kind].meaning)]))}`
    }
    <div class="closing">
      <p>${t('questions')}</p>
      <p>
        ${t('regards')}<br />${session.user.name && html`${withoutNumbers(session.user.name)}<br />`}${t('officer')}
      </p>
    </div>
  </article>`;
}

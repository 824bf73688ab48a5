/** One record in full, and marking it as reviewed. A mark is a record too, so the chain protects it like any other. */
import { LOG_READ } from '../../audit/outcomes.js';
import type { AuditRecord } from '../../audit/record.js';
import { Problem } from '../../platform/problem.js';
import { inOslo } from '../oslo.js';
import { marksOf, readList } from '../summary/lists.js';
import { LISTS, referenceTo, REVIEWED } from '../summary/signals.js';
import { html, type Markup } from '../view/html.js';
import { definitions, formToken, invalidIf, notice } from '../view/pieces.js';
import {
  eventWithCode,
  kindsOf,
  protectionOf,
  readableNumber,
  unitOf,
  whoDid,
} from '../view/record-words.js';
import { keepForm, keptForm, linkTo, type Draft, type OfficerVisit } from '../visit.js';
import {
  brokenFlag,
  checkIntegrity,
  integritySection,
  integrityWarnings,
  type Integrity,
} from './integrity.js';
import { mayMark } from './own-look-ups.js';
import { recordById } from './reading.js';
import { markLine } from './record-columns.js';

const MOST_NOTE = 2000;
/** A note that is too long is given back to be shortened, up to this length. */
const MOST_KEPT = 10 * MOST_NOTE;
/** The link to the next record to review passes over up to this many of the officer's own. */
const MOST_PASSED_OVER = 20;

/** The note goes into AuditEvents, and XML cannot carry control characters or lone surrogates. */
function readNote(typed = ''): string {
  return typed
    .replace(/\r\n?/g, '\n')
    .replace(/(?!\n)[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .trim();
}

function noteFault({ t }: OfficerVisit, note: string): string | undefined {
  if (note === '') return t('noteMissing');
  return note.length > MOST_NOTE ? t('noteTooLong', { most: MOST_NOTE }) : undefined;
}

async function marksOn({ parts, organisation }: OfficerVisit, record: AuditRecord): Promise<AuditRecord[]> {
  return (await marksOf(parts.store.searches, organisation.number, [record])).get(record.id) ?? [];
}

export async function markRecord(visit: OfficerVisit): Promise<Draft> {
  const record = await recordById(visit, visit.exchange.path.id);
  if (!record.forReview)
    throw new Problem('audit-event-not-found', 'Only a look-up of a protected person can be marked.');
  const page = `records/${record.id}`;
  // The record's page says why.
  if (!mayMark(visit, record)) return { answer: { redirect: linkTo(visit, page) } };
  const note = readNote(visit.form.note);
  if (noteFault(visit, note))
    return {
      answer: {
        redirect: linkTo(visit, page, { form: await keepForm(visit, { note: note.slice(0, MOST_KEPT) }) }),
      },
    };

  const answer = { redirect: linkTo(visit, page, { marked: '1' }) };
  await visit.parts.summary.catchUp();
  const last = (await marksOn(visit, record)).at(-1);
  // A mark cannot be taken back, so a form that is sent twice must not make two.
  if (last?.reviewNote === note && last.user?.number === visit.session.user.number) return { answer };
  visit.context.facts.note({ reviewNote: note });
  return { answer, about: { subject: record.subject, reason: REVIEWED, reference: referenceTo(record) } };
}

function details(visit: OfficerVisit, record: AuditRecord): Markup {
  const { t } = visit;
  const { day } = inOslo(record.recorded);
  const reviewed = record.reason === REVIEWED ? record.reference?.split('/')[1] : undefined;
  return html`${definitions([
      [t('time'), visit.time(record.recorded)],
      [t('who'), whoDid(visit, record)],
      [t('employeeNumber'), readableNumber(record.user?.number)],
      [t('unit'), unitOf(visit, record)],
      [t('person'), readableNumber(record.subject)],
      [t('askedAs'), readableNumber(record.asked)],
      [t('protection'), protectionOf(visit, record)],
      [t('event'), eventWithCode(visit, record)],
      [t('data'), kindsOf(visit, record)],
      [t('note'), record.reviewNote],
      [t('purpose'), record.purposeOfUse],
      [t('decision'), record.decisionRef],
      [t('criteria'), record.interaction === 'search-type' && [...new Set(record.criteria)].join(', ')],
      [t('system'), record.clientName ?? record.clientId],
      [t('networkAddress'), record.networkAddress],
      [t('request'), record.requestId],
      [t('recordId'), record.id],
    ])}
    <p><a href="${linkTo(visit, 'records', { who: record.id, from: day, to: day })}">${t('sameDay')}</a></p>
    ${reviewed && html`<p><a href="${linkTo(visit, `records/${encodeURIComponent(reviewed)}`)}">${t('reviewedRecord')}</a></p>`}`;
}

async function reviewSection(
  visit: OfficerVisit,
  record: AuditRecord,
  marks: readonly AuditRecord[],
  integrity: Integrity,
): Promise<Markup> {
  const { t } = visit;
  const note = (await keptForm(visit, visit.query.form))?.note;
  const fault = note === undefined ? undefined : noteFault(visit, note);
  const lines = marks.map(
    (mark) =>
      html`<p><strong>${markLine(visit, mark, record)}</strong>${brokenFlag(visit, integrity, mark)}</p>
        <p class="note">${mark.reviewNote}</p>`,
  );
  const soFar = html`<h2>${t('review')}</h2>
    ${lines}`;
  if (!mayMark(visit, record)) return html`${soFar} ${notice('info', t('ownLookUp'))}`;
  return html`${soFar} ${fault && notice('error', fault)}
    <form method="post" action="${linkTo(visit, `records/${record.id}`)}" autocomplete="off">
      ${formToken(visit)}
      <p class="hint">${t('noteHint')}</p>
      <label
        >${t('note')}
        <textarea name="note" rows="4" required ${invalidIf(fault !== undefined)}>${note}</textarea>
      </label>
      <div class="actions">
        <button>${t(marks.length === 0 ? 'mark' : 'addNote')}</button>
        <a href="${linkTo(visit, 'reviews')}">${t('backToReviews')}</a>
      </div>
    </form>`;
}

async function markedNotice(visit: OfficerVisit): Promise<Markup> {
  const { t, parts, organisation } = visit;
  const waiting = { organisation: organisation.number, list: LISTS.unreviewed };
  const { records } = await readList(parts.store.searches, waiting, {
    offset: 0,
    count: MOST_PASSED_OVER + 1,
  });
  const next = records.find((record) => mayMark(visit, record));
  const href = linkTo(visit, next ? `records/${next.id}` : 'reviews');
  return notice(
    'done',
    html`${t('marked')} <a href="${href}" autofocus>${t(next ? 'nextToReview' : 'backToReviews')}</a>`,
  );
}

export async function recordPage(visit: OfficerVisit): Promise<Draft> {
  const { t, query, parts } = visit;
  const record = await recordById(visit, visit.exchange.path.id);
  const isCurrent = !record.forReview || (await parts.summary.catchUp());
  const marks = record.forReview ? await marksOn(visit, record) : [];
  const integrity = await checkIntegrity(visit, [record, ...marks]);
  const body = html`${query.marked && marks.length > 0 && (await markedNotice(visit))}
  ${!isCurrent && notice('warning', t('behind'))} ${integrityWarnings(visit, integrity)}
  ${details(visit, record)} ${record.forReview && (await reviewSection(visit, record, marks, integrity))}
  ${integritySection(visit, integrity)}`;
  return {
    answer: { title: t('record'), section: record.forReview ? 'reviews' : 'records', body },
    about: { subject: record.subject, reason: LOG_READ, reference: referenceTo(record) },
  };
}

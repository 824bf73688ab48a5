/** Lists of records: the whole log, the records behind a figure, and the look-ups of protected persons. */
import { MOST_COUNTED, searchAudit, type AuditFilter } from '../../audit/audit-search.js';
import type { AuditRecord } from '../../audit/record.js';
import type { Page } from '../../person/query.js';
import { readPeriod, spanOf, type Period } from '../oslo.js';
import { countList, marksOf, readList, type ListQuery } from '../summary/lists.js';
import { actorOf, LISTS } from '../summary/signals.js';
import { html, type Content } from '../view/html.js';
import { csvLink, notice, pageNumber, pager, periodFields } from '../view/pieces.js';
import { csvFile, table } from '../view/table.js';
import { linkTo, type Draft, type HtmlPage, type OfficerVisit } from '../visit.js';
import { checkIntegrity, gapsIn, integritySection, integrityWarnings } from './integrity.js';
import { chosenActor, chosenActorLine, justAfter, MOST_RECORDS, stillCounting, tooLong } from './reading.js';
import { recordColumns } from './record-columns.js';

const PER_PAGE = 50;
const MOST_PAGES = 200;

/** The selections of each list. The first is the default. */
const SELECTIONS = {
  records: ['all', 'night', 'own', 'misses', 'place'],
  reviews: ['unreviewed', 'protected'],
} as const;

type ListName = keyof typeof SELECTIONS;

interface Wanted {
  readonly show: (typeof SELECTIONS)[ListName][number];
  readonly actor?: AuditRecord;
  readonly period: Period;
  /** From the first page. Reading the log adds to it, which would otherwise shift the later pages. */
  readonly until?: string;
}

interface Found {
  readonly records: AuditRecord[];
  readonly more: boolean;
  /** Set when the records came from the summary. */
  readonly list?: ListQuery;
}

async function find(
  { parts, organisation: { number: organisation } }: OfficerVisit,
  { show, actor, period, until }: Wanted,
  page: Page,
): Promise<Found> {
  const { start, end: periodEnd } = spanOf(period);
  const [end] = [periodEnd, until].filter((time) => time !== undefined).sort();
  if (show !== 'all' && show !== 'protected') {
    const name = show === 'unreviewed' ? LISTS.unreviewed : LISTS.ofSignal(show, actor && actorOf(actor));
    const list = { organisation, list: name, start, end };
    return { ...(await readList(parts.store.searches, list, page)), list };
  }
  const filters: AuditFilter[][] = [[{ by: 'time', start, end }]];
  if (show === 'protected') filters.push([{ by: 'mark', value: 'review' }]);
  if (actor?.user?.number) filters.push([{ by: 'user', value: actor.user.number }]);
  else if (actor) filters.push([{ by: 'client', value: actor.clientId }]);
  return searchAudit(parts.store, { organisation, filters, page });
}

function readInstant(text = ''): string | undefined {
  return /^\d{4}-/.test(text) && new Date(text).toJSON() === text ? text : undefined;
}

function framed(
  visit: OfficerVisit,
  name: ListName,
  { show, actor }: Pick<Wanted, 'show' | 'actor'>,
  list: Content,
  fault?: string,
): HtmlPage {
  const { t, query } = visit;
  const options = SELECTIONS[name].map(
    (each) => html`<option value="${each}" ${each === show && html`selected`}>${t(each)}</option>`,
  );
  const body = html`<p class="lead">${t(`${name}Lead`)}</p>
    ${fault && notice('error', fault)}
    <form class="fields" action="${linkTo(visit, name)}">
      <label
        >${t('which')}
        <select name="show">
          ${options}
        </select></label
      >
      ${periodFields(visit, query, fault !== undefined)}
      ${actor && html`<input type="hidden" name="who" value="${actor.id}" />`}
      <button>${t('show')}</button>
    </form>
    ${list}`;
  return { title: t(name), section: name, body, status: fault ? 400 : 200 };
}

async function headingOf(visit: OfficerVisit, { show, period }: Wanted, { list }: Found): Promise<string> {
  const { t, parts } = visit;
  const heading = `${t(show)} · ${visit.period(period)}`;
  if (show !== 'unreviewed' || list === undefined) return heading;
  const count = await countList(parts.store.searches, list, MOST_COUNTED);
  return `${heading} · ${t(count === undefined ? 'manyLeft' : 'left', { count: count ?? MOST_COUNTED })}`;
}

async function listPage(visit: OfficerVisit, name: ListName): Promise<Draft> {
  const { t, query, parts, organisation } = visit;
  const show = SELECTIONS[name].find((each) => each === query.show) ?? SELECTIONS[name][0];
  const actor = name === 'records' ? await chosenActor(visit) : undefined;
  const period = readPeriod(query);
  if (typeof period === 'string') return { answer: framed(visit, name, { show, actor }, false, t(period)) };

  const isFile = query.format === 'csv';
  const page = pageNumber(query, MOST_PAGES);
  const range = isFile
    ? { offset: 0, count: MOST_RECORDS }
    : { offset: (page - 1) * PER_PAGE, count: PER_PAGE };
  await visit.makeRoomFor(range.count);
  const isCurrent = await parts.summary.catchUp();
  if (isFile && !isCurrent) throw stillCounting();
  const wanted = { show, actor, period, until: readInstant(query.until) };
  const found = await find(visit, wanted, range);
  const { records, more } = found;
  if (isFile && more) throw tooLong();

  const marks = await marksOf(
    parts.store.searches,
    organisation.number,
    records.filter(({ forReview }) => forReview),
  );
  const integrity = await checkIntegrity(visit, [...records, ...[...marks.values()].flat()], period);
  const columns = recordColumns(visit, integrity, marks);
  if (isFile)
    return {
      answer: await csvFile(
        name === 'records' ? 'logg' : 'skjermede',
        columns,
        records,
        gapsIn(visit, integrity),
      ),
      shown: records,
    };

  const same = { show, ...period, who: actor?.id };
  // Pages are counted from the newest record, which only the first page has.
  const until = wanted.until ?? (page === 1 && records[0] ? justAfter(records[0]) : undefined);
  const list = html`${chosenActorLine(visit, actor, linkTo(visit, name, { ...same, who: undefined }))}
    ${!isCurrent && notice('warning', t('behind'))} ${integrityWarnings(visit, integrity)}
    <div class="heading">
      <h2 id="list">${await headingOf(visit, wanted, found)}</h2>
      ${records.length > 0 && csvLink(visit, linkTo(visit, name, { ...same, format: 'csv' }))}
    </div>
    ${records.length > 0 ? table('list', columns, records) : isCurrent && notice('info', t(show === 'unreviewed' && page === 1 ? 'nothingToReview' : 'noRecords'))}
    ${pager(visit, page, more && page < MOST_PAGES, (to) => linkTo(visit, name, to === 1 ? same : { ...same, until, page: String(to) }))}
    ${more && page === MOST_PAGES && notice('info', t('lastPage'))} ${integritySection(visit, integrity)}`;
  return { answer: framed(visit, name, wanted, list), shown: records };
}

export const recordsPage = (visit: OfficerVisit): Promise<Draft> => listPage(visit, 'records');
export const reviewsPage = (visit: OfficerVisit): Promise<Draft> => listPage(visit, 'reviews');

/** What stands out, by employee and by day. Every figure leads to its records. */
import type { AuditRecord } from '../../audit/record.js';
import { daysIn, plusDays, readPeriod, today, type Day, type Period } from '../oslo.js';
import type { Fields } from '../parts.js';
import { byActor, byDay, LEAST, TIMES_USUAL, type Activity } from '../summary/activity.js';
import { recordsAt } from '../summary/lists.js';
import { actorOf, isSystem, NIGHT, SIGNALS, type Signal } from '../summary/signals.js';
import { barChart, inlineBar } from '../view/chart.js';
import { html, type Content, type Markup } from '../view/html.js';
import { csvLink, definitions, notice, pageNumber, pager, periodFields } from '../view/pieces.js';
import { whoDid } from '../view/record-words.js';
import { csvFile, table, type Column } from '../view/table.js';
import { linkTo, type Draft, type HtmlPage, type OfficerVisit } from '../visit.js';
import { checkIntegrity, gapsIn, integritySection, integrityWarnings } from './integrity.js';
import { chosenActor, chosenActorLine, MOST_RECORDS, stillCounting } from './reading.js';

const USUAL_DAYS = 30;
const MOST_DAYS = 92;
const PER_PAGE = 50;

/** A row of either table. `records` is the query that lists its records. */
interface Row extends Activity {
  readonly name: string;
  readonly label: Content;
  readonly records: Fields;
  /** The record that an employee's name was taken from. */
  readonly record?: AuditRecord;
}

function columnsOf(visit: OfficerVisit, heading: string, rows: readonly Row[]): Column<Row>[] {
  const { t, count } = visit;
  const most = rows.reduce((largest, { total }) => Math.max(largest, total.volume), 0);
  function figure(signal: Signal, { total, standsOut, records }: Row): Content {
    const value = total[signal];
    if (value === 0 && signal !== 'volume') return false;
    const href = linkTo(visit, 'records', { ...records, show: signal === 'volume' ? 'all' : signal });
    const link = standsOut.includes(signal)
      ? html`<a class="flag" href="${href}"
          ><span role="img" aria-label="${t('standsOut')}">▲</span> ${count(value)}</a
        >`
      : html`<a href="${href}">${count(value)}</a>`;
    return [link, signal === 'volume' && inlineBar(value, most)];
  }
  return [
    { heading, value: ({ name }) => name, cell: ({ label }) => label },
    ...SIGNALS.map((signal): Column<Row> => ({
      heading: t(signal),
      style: 'figure',
      value: ({ total }) => total[signal],
      cell: (row) => figure(signal, row),
    })),
    {
      heading: t('standsOut'),
      value: ({ standsOut }) => standsOut.map((signal) => t(signal)).join(', '),
      isOnlyInFile: true,
    },
  ];
}

/** Names are read from the log. Someone whose records have just been pruned is left out. */
async function actorRows(
  visit: OfficerVisit,
  actors: readonly Activity[],
  period: Period,
): Promise<(Row & { record: AuditRecord })[]> {
  const { parts, organisation } = visit;
  const latest = await recordsAt(
    parts.store.searches,
    organisation.number,
    actors.map(({ lastSeq }) => lastSeq),
  );
  return actors.flatMap((activity) => {
    const record = latest.get(activity.lastSeq);
    if (record === undefined) return [];
    // A user without a valid number is counted under the client, whose figures must not be put in their name.
    const name = whoDid(visit, isSystem(activity.key) ? { ...record, user: undefined } : record);
    const records = { ...period, who: record.id };
    return {
      ...activity,
      name,
      label: html`<a href="${linkTo(visit, 'activity', records)}">${name}</a>`,
      records,
      record,
    };
  });
}

function dayRows(visit: OfficerVisit, days: ReadonlyMap<Day, Activity>, who?: string): Row[] {
  return [...days]
    .sort(([a], [b]) => b.localeCompare(a))
    .map(([day, activity]) => {
      const name = visit.day(day);
      return {
        ...activity,
        name,
        label: `${name} ${visit.weekday(day)}`,
        records: { from: day, to: day, who },
      };
    });
}

function chart(
  visit: OfficerVisit,
  period: Required<Period>,
  days: ReadonlyMap<Day, Activity>,
  who?: string,
): Markup {
  const bars = Array.from({ length: daysIn(period) }, (_, index) => {
    const day = plusDays(period.from, index);
    const { total, standsOut = [] } = days.get(day) ?? {};
    const href = linkTo(visit, 'records', { from: day, to: day, who });
    return {
      label: visit.day(day).slice(0, 6),
      value: total?.volume ?? 0,
      standsOut: standsOut.length > 0,
      href,
    };
  });
  return html`<h2>${visit.t('perDay')} · ${visit.period(period)}</h2>
    <figure>
      ${barChart(bars, visit.count)}
      <figcaption class="hint">${visit.t('chartKey')}</figcaption>
    </figure>`;
}

function rules({ t }: OfficerVisit): Markup {
  const rule = (signal: Signal): string =>
    t(`${signal}Rule`, { least: LEAST[signal], times: TIMES_USUAL, ...NIGHT });
  return html`<h2>${t('rules')}</h2>
    ${definitions(SIGNALS.map((signal) => [t(signal), rule(signal)]))}`;
}

function framed(visit: OfficerVisit, values: Fields, content: Content, fault?: string): HtmlPage {
  const { t } = visit;
  const body = html`${notice('info', t('notFindings'))} ${fault && notice('error', fault)}
    <form class="fields" action="${linkTo(visit, 'activity')}">
      ${periodFields(visit, values, fault !== undefined)}
      ${values.who && html`<input type="hidden" name="who" value="${values.who}" />`}
      <button>${t('show')}</button>
    </form>
    ${content}`;
  return { title: t('activity'), section: 'activity', body, status: fault ? 400 : 200 };
}

/** Gives what is wrong as text. */
function periodOf({ t, query }: OfficerVisit): Required<Period> | string {
  const typed = readPeriod(query);
  if (typeof typed === 'string') return t(typed);
  const { to = today(), from = plusDays(to, 1 - USUAL_DAYS) } = typed;
  if (from > to) return t('periodBackwards');
  return daysIn({ from, to }) > MOST_DAYS ? t('periodTooLong', { most: MOST_DAYS }) : { from, to };
}

export async function activityPage(visit: OfficerVisit): Promise<Draft> {
  const { t, query, parts } = visit;
  const chosen = await chosenActor(visit);
  const period = periodOf(visit);
  if (typeof period === 'string') return { answer: framed(visit, query, false, period) };

  const isFile = query.format === 'csv';
  await visit.makeRoomFor(isFile ? MOST_RECORDS : 2 * PER_PAGE);
  const isCurrent = await parts.summary.catchUp();
  if (isFile && !isCurrent) throw stillCounting();
  const everyone = { organisation: visit.organisation.number, ...period };
  const actor = chosen && actorOf(chosen);
  const days = await byDay(parts.store.searches, { ...everyone, actor });
  const ofDays = dayRows(visit, days, chosen?.id);
  async function fileOf(name: string, heading: string, rows: readonly Row[]): Promise<Draft> {
    const named = rows.flatMap(({ record }) => record ?? []);
    const gaps = gapsIn(visit, await checkIntegrity(visit, named, everyone));
    return { answer: await csvFile(name, columnsOf(visit, heading, rows), rows, gaps) };
  }
  if (isFile && query.table === 'days') return fileOf('per-dag', t('day'), ofDays);

  // One employee is still held against all the others.
  const actors = (await byActor(parts.store.searches, everyone)).filter(
    ({ key }) => actor === undefined || key === actor,
  );
  const page = pageNumber(query, Math.max(1, Math.ceil(actors.length / PER_PAGE)));
  const ofActors = await actorRows(
    visit,
    isFile ? actors : actors.slice((page - 1) * PER_PAGE, page * PER_PAGE),
    period,
  );
  if (isFile) return fileOf('per-ansatt', t('who'), ofActors);

  const same = { ...period, who: chosen?.id };
  const integrity = await checkIntegrity(
    visit,
    ofActors.map(({ record }) => record),
    period,
  );
  const section = (
    name: 'byEmployee' | 'byDay',
    heading: string,
    rows: readonly Row[],
    file: string,
  ): Markup =>
    html`<div class="heading">
        <h2 id="${name}">${t(name)}</h2>
        ${csvLink(visit, linkTo(visit, 'activity', { ...same, format: 'csv', table: file }))}
      </div>
      ${table(name, columnsOf(visit, heading, rows), rows)}`;
  const figures = [
    chart(visit, period, days, chosen?.id),
    section('byEmployee', t('who'), ofActors, 'employees'),
    pager(visit, page, page * PER_PAGE < actors.length, (to) =>
      linkTo(visit, 'activity', { ...same, page: String(to) }),
    ),
    section('byDay', t('day'), ofDays, 'days'),
    rules(visit),
  ];
  const content = [
    chosenActorLine(visit, chosen, linkTo(visit, 'activity', { ...period })),
    !isCurrent && notice('warning', t('behind')),
    integrityWarnings(visit, integrity),
    days.size > 0 ? figures : isCurrent && notice('info', t('noActivity')),
    // The figures come from the summary and were not checked just now, so the page must not say that they were.
    integritySection(visit, { ...integrity, checked: integrity.broken.size }),
  ];
  return { answer: framed(visit, same, content) };
}

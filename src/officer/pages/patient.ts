/** The form for a patient's number, and the answer to it. */
import { searchAudit } from '../../audit/audit-search.js';
import { withOtherNumbers } from '../../lookup/other-numbers.js';
import { numberFault, withoutSeparators } from '../../person/identity-number.js';
import { Problem } from '../../platform/problem.js';
import { readPeriod, spanOf, type Period } from '../oslo.js';
import type { Fields } from '../parts.js';
import { html, type Content } from '../view/html.js';
import { csvLink, formToken, invalidIf, notice, periodFields } from '../view/pieces.js';
import { csvFile, table } from '../view/table.js';
import type { Text } from '../view/texts.js';
import { keepForm, keptForm, linkTo, type Draft, type HtmlPage, type OfficerVisit } from '../visit.js';
import { checkIntegrity, gapsIn, integritySection, integrityWarnings } from './integrity.js';
import { cameWithAnother, recordsForLetter } from './letter-records.js';
import { letter, letterColumns, type LetterContent } from './letter.js';
import { MOST_RECORDS, tooLong } from './reading.js';

const MOST_TYPED = 40;

const NOT_ELEVEN: Text = ['Nummeret må ha elleve sifre.', 'The number must have eleven digits.'];
const NUMBER_FAULTS: Partial<Record<NonNullable<ReturnType<typeof numberFault>>, Text>> = {
  'number-ten-digits': [
    'Nummeret har ti sifre, ikke elleve. Mangler det en null først?',
    'The number has ten digits, not eleven. Is a zero missing at the start?',
  ],
  'number-checksum': [
    'Kontrollsifrene stemmer ikke. Se etter en skrivefeil i nummeret.',
    'The check digits are wrong. Look for a typing error in the number.',
  ],
  'number-date': [
    'Nummeret begynner ikke med en mulig dato. Se etter en skrivefeil.',
    'The number does not start with a possible date. Look for a typing error.',
  ],
  'number-synthetic': [
    'Dette er et testnummer, og tjenesten tar bare ekte numre.',
    'This is a test number, and the service takes only real ones.',
  ],
  'help-number': [
    'Dette er et hjelpenummer, og slike finnes ikke i Folkeregisteret.',
    'This is a help number, and the population register has none of those.',
  ],
};

interface Fault {
  readonly field: 'number' | 'period';
  readonly text: string;
}

function formPage(visit: OfficerVisit, typed: Fields, fault?: Fault, answer?: Content): HtmlPage {
  const { t } = visit;
  const body = html`<p class="lead">${t('patientLead')}</p>
    ${fault && notice('error', fault.text)}
    <form class="fields" method="post" action="${linkTo(visit, 'patient')}" autocomplete="off">
      ${formToken(visit)}
      <label
        >${t('number')}
        <input
          name="number"
          value="${typed.number}"
          inputmode="numeric"
          required
          ${invalidIf(fault?.field === 'number')}
      /></label>
      ${periodFields(visit, typed, fault?.field === 'period')}
      <button>${t('makeLetter')}</button>
    </form>
    ${answer ?? html`<p class="hint">${t('periodHint')}</p>`}`;
  return { title: t('patient'), section: 'patient', body, status: fault && 400 };
}

/** Also a mistyped number is answered by a redirect, so that Back and reload never have to send a form again. */
export async function searchForPatient(visit: OfficerVisit): Promise<Draft> {
  const typed = Object.fromEntries(
    ['number', 'from', 'to'].map((name) => [name, visit.form[name]?.trim().slice(0, MOST_TYPED)]),
  );
  return { answer: { redirect: linkTo(visit, 'patient', { form: await keepForm(visit, typed) }) } };
}

async function readLetter(visit: OfficerVisit, number: string, period: Period): Promise<LetterContent> {
  const { parts, context } = visit;
  const organisation = visit.organisation.number;
  context.facts.name(number);
  await visit.makeRoomFor(MOST_RECORDS);
  const { filters, notFollowed } = await withOtherNumbers(parts, context, organisation, [
    [{ by: 'subject', value: number }],
    [{ by: 'time', ...spanOf(period) }],
  ]);
  const found = await searchAudit(parts.store, {
    organisation,
    filters,
    page: { offset: 0, count: MOST_RECORDS },
    oldestFirst: true,
    withoutLogUse: true,
  });
  if (found.more) throw tooLong();
  const told = await recordsForLetter(parts.store, organisation, found.records);
  const integrity = await checkIntegrity(visit, found.records, period);
  return { ...told, number, period, integrity, mayLackOtherNumbers: notFollowed !== undefined };
}

/** Someone who is in hiding themself may need to know of these, and only the officer can judge that. */
function leftOutSection(visit: OfficerVisit, { leftOut, integrity }: LetterContent): Content {
  const { t } = visit;
  return html`<div>
    <h2 id="leftOut">${t('leftOut', { count: leftOut.length })}</h2>
    ${notice('warning', t('leftOutLead'))} ${table('leftOut', letterColumns(visit, integrity), leftOut)}
  </div>`;
}

export async function patientPage(visit: OfficerVisit): Promise<Draft> {
  const { t, query } = visit;
  if (query.form === undefined) return { answer: formPage(visit, {}) };
  const typed = await keptForm(visit, query.form);
  if (typed === undefined)
    return { answer: { ...formPage(visit, {}, { field: 'number', text: t('searchExpired') }), status: 410 } };

  const number = withoutSeparators(typed.number ?? '');
  const fault = numberFault(number, undefined, visit.parts.numbers);
  if (fault)
    return {
      answer: formPage(visit, typed, { field: 'number', text: t(NUMBER_FAULTS[fault] ?? NOT_ELEVEN) }),
    };
  const period = readPeriod(typed);
  if (typeof period === 'string')
    return { answer: formPage(visit, typed, { field: 'period', text: t(period) }) };

  const content = await readLetter(visit, number, period);
  const { records, leftOut, integrity } = content;
  if (query.format === 'csv') {
    // The register will be back, so the whole file is worth waiting for.
    if (content.mayLackOtherNumbers)
      throw new Problem('register-unavailable', "The person's other numbers are not known.");
    return {
      answer: await csvFile('innsyn', letterColumns(visit, integrity), records, gapsIn(visit, integrity)),
      shown: records,
    };
  }
  const answer = html`${integrityWarnings(visit, integrity)}
    ${records.length + leftOut.length === 0 && notice('info', t('letterEmpty'))}
    ${leftOut.length > 0 && leftOutSection(visit, content)}
    ${records.some(cameWithAnother) && notice('info', t('checkMentions'))}
    <div class="actions">
      <button type="button" data-print hidden>${t('print')}</button>
      ${records.length > 0 && csvLink(visit, linkTo(visit, 'patient', { form: query.form, format: 'csv' }))}
    </div>
    ${letter(visit, content)} ${integritySection(visit, integrity)}`;
  return {
    answer: formPage(visit, { ...typed, ...period }, undefined, answer),
    shown: [...records, ...leftOut],
  };
}

/** One person as each kind of caller is told about them. */
import { html, type Content, type Html } from '../common/html.js';
import type { CallerName } from '../helseid/callers.js';
import { numberOf, numbersOf, type PersonDocument } from '../persons/document.js';
import { levelName, summarise, type AnswerSummary, type Fact } from '../sandbox/summary.js';
import { lookUp, searchFor, type LookUp } from './look-up.js';
import { personPath, withQuery } from './paths.js';
import type { Visit } from './visit.js';

/** One caller for each combination of rights. */
export const COLUMNS: [CallerName, string][] = [
  ['clinic', 'Look-up only'],
  ['clinician-legal', 'With legal basis'],
  ['clinician-protected', 'With protected addresses'],
  ['clinician-full', 'With both rights'],
];

const keyOf = ({ label, value }: Fact): string => `${label}\n${value}`;

export async function cards(visit: Visit, number: string, person: PersonDocument): Promise<Html> {
  const parameters = searchFor(number, person);
  const answers = await Promise.all(
    COLUMNS.map(([caller]) => lookUp(visit, caller, parameters).then(summaryOf)),
  );
  const plainest = answers[0]?.persons[0];
  const common = plainest && new Set([...plainest.addresses, ...plainest.facts].map(keyOf));

  function row(fact: Fact): Html {
    const value = withLinks(visit, fact.value, person);
    return html`<div>
      <dt>${fact.label}</dt>
      <dd>${common?.has(keyOf(fact)) === false ? html`<mark>${value}</mark>` : value}</dd>
    </div>`;
  }

  const articles = COLUMNS.map(([caller, heading], index) => {
    const answer = answers[index];
    const details = withQuery(personPath(number, caller), { history: visit.query.history });
    return html`<article class="card" aria-labelledby="${caller}">
      <header>
        <h3 id="${caller}">${heading}</h3>
        <p>Caller <code>${caller}</code></p>
      </header>
      <div>${answer && answerOn(answer, row)}</div>
      <p class="more links">
        <a href="${details}">Requests, JSON and audit</a> <a href="${details}#patient">As Patient</a>
      </p>
    </article>`;
  });
  return html`<div class="cards">${articles}</div>`;
}

function summaryOf({ person, relatives }: LookUp): AnswerSummary {
  const answer = summarise(person.status, person.body);
  if (!relatives) return answer;
  const { relations, notes } = summarise(relatives.status, relatives.body);
  return { ...answer, relations, notes: [...answer.notes, ...notes] };
}

/** Makes a link of each number of someone else in the register. A relative who is given by role only has none. */
function withLinks({ sandbox }: Visit, text: string, person: PersonDocument): Content {
  return text.split(/\b(\d{11})\b/).map((part) => {
    const other = sandbox.register.population.find(part);
    return other && !numbersOf(person).includes(part)
      ? html`<a href="${personPath(numberOf(other))}">${part}</a>`
      : part;
  });
}

function answerOn({ status, persons, relations, notes }: AnswerSummary, row: (fact: Fact) => Html): Content {
  const [person] = persons;
  const remarks = notes.map((note) => html`<p class="note">${note}</p>`);
  if (!person)
    return [html`<p class="strip failed">${status === 200 ? 'No match' : `HTTP ${status}`}</p>`, remarks];
  return html`<p class="strip" data-level="${person.level}">${levelName(person.level)}</p>
    <p class="name">${person.name}</p>
    ${person.redacted && html`<p class="withheld">Whereabouts withheld</p>`}
    ${!person.redacted && person.addresses.length === 0 && html`<p class="note">No address given</p>`}
    <dl>${[...person.addresses, ...person.facts, ...relations].map(row)}</dl>
    ${remarks}`;
}

import { html, type Content, type Html } from '../common/html.js';
import { cast } from '../persons/cast.js';
import { numberOf } from '../persons/document.js';
import { bornOn } from '../persons/family.js';
import { faultPanel } from './faults.js';
import { field, withoutSeparators } from './forms.js';
import { badge } from './layout.js';
import { ADD_PATH, personPath, withQuery } from './paths.js';
import { everyone, FILTERS, type Listed } from './people.js';
import { levelOf, nameOf, statusOf } from './person-facts.js';
import { unknownNumberPage } from './unknown-number-page.js';
import type { ConsolePage, Fields, Visit } from './visit.js';

const PAGE_SIZE = 48;

const count = (value: number): string => value.toLocaleString('en');

/** Everyone, or those who match the search and the filter, a page at a time. */
export function homePage(visit: Visit): ConsolePage | Promise<ConsolePage> {
  const { register } = visit.sandbox;
  const { q, show = '' } = visit.query;
  const filter = FILTERS.get(show);
  const found = everyone(register, filter?.test, q);
  // From nine digits on, it is more likely a whole number with a mistake than the start of one.
  if (q && found.length === 0 && !filter && /^\d{9,}$/.test(withoutSeparators(q))) {
    return unknownNumberPage(visit, withoutSeparators(q));
  }

  const pages = Math.max(1, Math.ceil(found.length / PAGE_SIZE));
  const page = Math.min(pages, Math.max(1, Number.parseInt(visit.query.page ?? '', 10) || 1));
  const first = (page - 1) * PAGE_SIZE;
  const shown = found.slice(first, first + PAGE_SIZE);
  const range = pages > 1 ? `${count(first + 1)}–${count(first + shown.length)} of ` : '';
  const heading = q
    ? html`<h1>People who match “${q}”</h1>`
    : html`<h1>A population register to test against</h1>
        <p class="lead">
          Pick one of the ${count(register.population.size)} test persons to see what each kind of caller is
          told about them. Every answer comes from the real API, with a real token.
        </p>`;
  return {
    title: q ? 'Search' : 'People',
    body: html`${heading}
      <div class="bar">
        <h2>${range}${count(found.length)} ${found.length === 1 ? 'person' : 'people'}</h2>
        ${filterForm(visit.query)}
      </div>
      ${
        shown.length > 0
          ? html`<ul class="people">
              ${shown.map(tile)}
            </ul>`
          : html`<p class="lead">
              Nobody${filter && ' with this filter'}. Try the start of a name or a number, or
              <a href="${ADD_PATH}">add the person</a>.
            </p>`
      }
      ${pages > 1 && pageLinks(visit.query, page, pages)} ${!q && faultPanel(visit)}`,
  };
}

function filterForm(query: Fields): Html {
  const labels = [...FILTERS].map(([name, { label }]) => [name, label] as const);
  return html`<form class="buttons" action="/">
    ${query.q && html`<input type="hidden" name="q" value="${query.q}" />`}
    ${field({ name: 'show', label: 'Show', options: { '': 'Everyone', ...Object.fromEntries(labels) } }, query)}
    <button>Filter</button>
  </form>`;
}

function pageLinks({ q, show }: Fields, page: number, pages: number): Html {
  const link = (label: string, to: number): Content =>
    html`<a href="${withQuery('/', { q, show, page: String(to) })}">${label}</a>`;
  return html`<nav class="links pages" aria-label="Pages">
    ${page > 1 && [link('First', 1), link('Previous', page - 1)]}
    <span>Page ${count(page)} of ${count(pages)}</span>
    ${page < pages && [link('Next', page + 1), link('Last', pages)]}
  </nav>`;
}

function tile(listed: Listed): Html {
  const { person, castName } = listed;
  const number = castName ? cast[castName].number : numberOf(person);
  const level = levelOf(person);
  return html`<li data-level="${level}">
    <a href="${personPath(number)}">${nameOf(person)}</a>
    <p>
      <code>${number}</code> ${castName && html`· <code>${castName}</code>`}
      ${level !== 'ugradert' && badge(level)}
    </p>
    <p>${description(listed)}</p>
  </li>`;
}

/** The cast's own description holds only until the person is changed. */
function description({ person, castName }: Listed): string {
  const member = castName && cast[castName];
  if (member && member.document === person) return member.shows;
  if (member && member.number !== numberOf(person))
    return `Changed: this is now a former number of ${numberOf(person)}.`;
  const born = bornOn(person);
  const facts = [born && `Born ${born}`, statusOf(person)].filter(Boolean).join(', ');
  return member ? `Changed since the start. ${facts}` : facts;
}

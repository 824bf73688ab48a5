import type { Bundle, BundleEntry, Patient } from 'fhir/r4.js';
import { html, type Content, type Html } from '../common/html.js';
import { castIn } from '../sandbox/cast-present.js';
import { named, summarise, valueAt } from '../sandbox/summary.js';
import { post, type Exchange } from './ask.js';
import { COLUMNS } from './cards.js';
import { answerSection, curlBlock, jsonSection } from './exchange.js';
import { field, isoDate, type Field } from './forms.js';
import { MATCH_PATH, personPath, withQuery } from './paths.js';
import type { ConsolePage, Fields, Visit } from './visit.js';

const FIELDS: Field[] = [
  { name: 'given', label: 'Given names' },
  { name: 'family', label: 'Family name' },
  { name: 'born', label: 'Birth date', hint: '1985-03-14, 14.03.1985 or a year' },
  { name: 'number', label: 'Identity number' },
  { name: 'place', label: 'Postcode or town' },
  { name: 'sex', label: 'Sex', options: { '': 'Not given', female: 'Female', male: 'Male' } },
];

/** Mistakes about `cast.ordinary`. */
const EXAMPLES: [string, Fields][] = [
  ['a typing error', { given: 'Ingrid', family: 'Tesdal', born: '1985-03-14' }],
  ['day and month swapped', { given: 'Ingrid', family: 'Testdal', born: '1985-14-03' }],
  ['a wrong digit', { given: 'Ingrid', family: 'Testdal', number: '14838500074' }],
];

export async function matchPage({ sandbox, origin, query }: Visit): Promise<ConsolePage> {
  const caller = COLUMNS.find(([name]) => name === query.caller)?.[0] ?? 'clinic';
  const patient = patientFrom(query);
  const isAsked = query.caller !== undefined || FIELDS.some(({ name }) => query[name]);
  const answer = isAsked && (await post(sandbox, caller, '/fhir/Patient/$match', patient));
  const fields = [...FIELDS, { name: 'caller', label: 'Caller', options: Object.fromEntries(COLUMNS) }];
  const hasExamples = castIn(sandbox.register).some(({ castName }) => castName === 'ordinary');
  const examples = EXAMPLES.map(
    ([label, values]) => html`<a href="${withQuery(MATCH_PATH, values)}">${label}</a>`,
  );
  return {
    title: '$match',
    body: html`<h1>Find a person with $match</h1>
      <p class="lead">
        Type what a reception desk would have, mistakes included: a number, or a name with a birth date or a
        place.
      </p>
      ${hasExamples && html`<p class="links">Try ${examples}</p>`}
      <form class="panel" action="${MATCH_PATH}#matches">
        <div class="fields">${fields.map((one) => field(one, query))}</div>
        <div class="buttons"><button class="primary">Match</button></div>
      </form>
      ${
        answer &&
        html`<div id="matches">${matches(answer)}</div>
          <h2>The request</h2>
          ${curlBlock(origin, caller, answer)}
          <div class="documents">
            ${jsonSection('What was sent', 'The form, as a Patient.', patient)}
            ${answerSection('The FHIR answer', answer)}
          </div>`
      }`,
  };
}

function patientFrom({ given, family, born, number, place, sex }: Fields): Patient {
  return {
    resourceType: 'Patient',
    ...(number && { identifier: [{ value: number }] }),
    ...((given ?? family) && { name: [{ family, given: given?.split(/\s+/) }] }),
    ...((sex === 'female' || sex === 'male') && { gender: sex }),
    ...(born && { birthDate: isoDate(born) }),
    ...(place && { address: [/^\d+$/.test(place) ? { postalCode: place } : { city: place }] }),
  };
}

function matches({ status, body }: Exchange): Content {
  const { notes } = summarise(status, body);
  if (status !== 200)
    return html`<p class="banner fault" role="alert">The service answers ${status}. ${notes.join(' ')}</p>`;
  const found = (body as Bundle<Patient>).entry?.filter(({ search }) => search?.mode === 'match') ?? [];
  return html`<h2>${found.length === 0 ? 'Nobody resembles that' : 'Matches, the best first'}</h2>
    ${notes.map((note) => html`<p class="banner">${note}</p>`)}
    ${
      found.length > 0 &&
      html`<ol class="people">
        ${found.map(tile)}
      </ol>`
    }`;
}

function tile({ resource, search = {} }: BundleEntry<Patient>): Html {
  const number = resource?.identifier?.[0]?.value ?? '';
  const reasons = named(search.extension, 'match-reason').map(({ valueString }) => valueString);
  return html`<li>
    <a href="${personPath(number)}">${resource?.name?.[0]?.text ?? 'No name'}</a>
    <p><code>${number}</code>${resource?.birthDate && ` · born ${resource.birthDate}`}</p>
    <p><strong>${valueAt(search, 'match-grade')}</strong>, score ${search.score}: ${reasons.join(', ')}</p>
  </li>`;
}

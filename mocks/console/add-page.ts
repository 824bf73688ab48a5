import { html } from '../common/html.js';
import { levelName } from '../sandbox/summary.js';
import { field, postForm, type Field } from './forms.js';
import type { ConsolePage, Fields, Visit } from './visit.js';

const LEVELS = ['ugradert', 'fortrolig', 'strengtFortrolig'].map(
  (level) => [level, levelName(level)] as const,
);

const GROUPS: Record<string, Field[]> = {
  Person: [
    { name: 'givenName', label: 'Given names' },
    { name: 'middleName', label: 'Middle name', hint: 'Optional' },
    { name: 'familyName', label: 'Family name' },
    { name: 'birthDate', label: 'Birth date', hint: '1985-03-14, 14.03.1985 or a year' },
    { name: 'sex', label: 'Sex', options: { kvinne: 'Female', mann: 'Male' } },
    { name: 'protection', label: 'Protection', options: Object.fromEntries(LEVELS) },
    { name: 'number', label: 'Identity number', hint: 'Leave it empty to have one made' },
    {
      name: 'kind',
      label: 'Kind of number to make',
      options: { foedselsnummer: 'Fødselsnummer', dNummer: 'D-nummer' },
    },
  ],
  Home: [
    { name: 'street', label: 'Street and number', hint: 'Leave it empty for no home' },
    { name: 'postalCode', label: 'Postcode' },
    { name: 'city', label: 'Town' },
    { name: 'municipality', label: 'Municipality number' },
  ],
};

const SUGGESTED: Fields = { street: 'Prøveveien 1', postalCode: '0150', city: 'Oslo', municipality: '0301' };

export function addPage(visit: Visit): ConsolePage {
  const { typed = { ...SUGGESTED, number: visit.query.number }, mistakes } = visit.notice?.refused ?? {};
  const groups = Object.entries(GROUPS).map(
    ([legend, fields]) =>
      html`<fieldset class="fields">
        <legend>${legend}</legend>
        ${fields.map((one) => field(one, typed, mistakes))}
      </fieldset>`,
  );
  const submit = html`<div class="buttons">
    <button class="primary" name="action" value="add">Add the person</button>
  </div>`;
  return {
    title: 'Add a person',
    body: html`<h1>Add a person</h1>
      <p class="lead">Invent someone. They stay in the register until the sandbox is reset or stopped.</p>
      ${postForm(visit, {}, [groups, submit], 'panel')}`,
  };
}

/** The panel of life events, and what its buttons do. */
import { html, type Html } from '../common/html.js';
import { textAt } from '../common/input.js';
import {
  currentOf,
  isDead,
  isVoided,
  numberOf,
  numbersOf,
  type PersonDocument,
} from '../persons/document.js';
import type { Protection } from '../persons/entries.js';
import { kindOf } from '../persons/numbers.js';
import type { LifeEvent } from '../register/life-events.js';
import type { Population } from '../register/population.js';
import type { Action } from './action.js';
import { button, FormError, postForm, withoutSeparators } from './forms.js';
import { ownPage, personPath } from './paths.js';
import { levelOf } from './person-facts.js';
import type { Fields, Visit } from './visit.js';

const NEW_HOMES = [
  { street: 'Flytteveien', houseNumber: 2, postalCode: '7010', city: 'Trondheim', municipality: '5001' },
  { street: 'Nyhusgata', houseNumber: 8, postalCode: '5014', city: 'Bergen', municipality: '4601' },
];
const NEW_FAMILY_NAMES = ['NYNAVNSEN', 'BYTTESTAD'];

function lifeEvent(
  notice: string,
  event: (person: PersonDocument, form: Fields, population: Population) => LifeEvent,
): Action {
  return ({ register }, form) => {
    const { number = '', back } = form;
    const { population } = register;
    const after = register.apply(number, event(population.require(number), form, population));
    return { notice, goTo: personPath(after) + ownPage(back).search };
  };
}

const protect = (level: Protection, notice: string): Action =>
  lifeEvent(notice, () => ({ type: 'protect', level }));

function merge(duplicate: PersonDocument, { other }: Fields, population: Population): LifeEvent {
  const into = withoutSeparators(other);
  const refuse = (cause: string): never => {
    throw new FormError(`Nothing was merged. ${cause}`, { other: cause });
  };
  if (!/^\d{11}$/.test(into)) refuse('“Duplicate of” takes the 11 digits of the record that is to survive.');
  if (!population.find(into)) refuse(`The register has nobody with the number ${into}.`);
  if (population.find(into) === duplicate) refuse(`${into} is this person's own number.`);
  return { type: 'merge', into };
}

export const lifeEventActions: Record<string, Action> = {
  move: lifeEvent('The person has moved.', (person) => {
    const now = textAt(currentOf(person, 'bostedsadresse'), 'vegadresse', 'adressenavn');
    return { type: 'move', address: NEW_HOMES.find(({ street }) => street !== now) };
  }),
  'change-name': lifeEvent('The person has a new family name.', (person) => {
    const now = currentOf(person, 'navn');
    const familyName = NEW_FAMILY_NAMES.find((name) => name !== textAt(now, 'etternavn'));
    return { type: 'change-name', name: { givenName: textAt(now, 'fornavn') ?? 'NAVNLØS', familyName } };
  }),
  fortrolig: protect('fortrolig', 'The person is now fortrolig.'),
  strengtFortrolig: protect('strengtFortrolig', 'The person is now strengt fortrolig.'),
  ugradert: protect('ugradert', 'The protection has been lifted.'),
  birth: lifeEvent('A child is born. This is the child.', () => ({ type: 'birth' })),
  die: lifeEvent('The person has died.', () => ({ type: 'die' })),
  'replace-d-number': lifeEvent('The person now has a fødselsnummer.', () => ({ type: 'replace-d-number' })),
  merge: lifeEvent('The two records are merged. This is the one that survived.', merge),
  'undo-merge': lifeEvent('The former number is a person of its own again.', () => ({ type: 'undo-merge' })),
};

/** Offers only what can happen to this person. */
export function lifeEventPanel(visit: Visit, person: PersonDocument): Html {
  const number = numberOf(person);
  const level = levelOf(person);
  const isLiving = !isDead(person) && !isVoided(person);
  const refused = visit.notice?.refused;
  return html`<section class="panel" aria-labelledby="life-events">
    <h2 id="life-events">Life events</h2>
    <p>Change the person in the register. The next answer shows it.</p>
    ${postForm(visit, { number }, [
      level !== 'fortrolig' && button('fortrolig', 'Becomes fortrolig'),
      level !== 'strengtFortrolig' && button('strengtFortrolig', 'Becomes strengt fortrolig'),
      level !== 'ugradert' && button('ugradert', 'Protection is lifted'),
      isLiving && level !== 'strengtFortrolig' && button('move', 'Moves'),
      !isVoided(person) && button('change-name', 'Changes name'),
      isLiving && button('birth', 'Has a child'),
      isLiving && button('die', 'Dies'),
      kindOf(number) === 'dNummer' && button('replace-d-number', 'Gets a fødselsnummer'),
    ])}
    ${postForm(visit, { number }, [
      html`<label for="other">Duplicate of</label>
        <input
          id="other"
          name="other"
          value="${refused?.typed.other}"
          aria-invalid="${String(refused?.mistakes.other !== undefined)}"
          inputmode="numeric"
          size="13"
          placeholder="11 digits"
          required
        />`,
      button('merge', 'Merge'),
    ])}
    ${numbersOf(person)
      .slice(1)
      .map((former) => postForm(visit, { number: former }, button('undo-merge', `Split off ${former}`)))}
  </section>`;
}

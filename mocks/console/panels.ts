import { isDead, numberOf, numbersOf, type PersonDocument } from '../persons/document.js';
import { kindOf } from '../persons/numbers.js';
import { FAULT_BUTTONS, FAULT_LABELS } from './buttons.js';
import { html, type Content, type Html } from './html.js';
import { levelOf } from './layout.js';
import { CONSOLE_PATH } from './paths.js';

const button = (action: string, label: string): Html =>
  html`<button name="action" value="${action}">${label}</button>`;

function form(hidden: Record<string, string>, controls: Content): Html {
  return html`<form class="buttons" method="post" action="${CONSOLE_PATH}/actions">
    ${Object.entries(hidden).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`)}
    ${controls}
  </form>`;
}

/** Offers only what can happen to this person. */
export function lifeEventPanel(person: PersonDocument): Html {
  const number = numberOf(person);
  const level = levelOf(person);
  const alive = !isDead(person);
  return html`<section class="panel" aria-labelledby="life-events">
    <h2 id="life-events">Life events</h2>
    <p>Change the person in the register. The next answer shows it.</p>
    ${form({ number }, [
      level !== 'fortrolig' && button('fortrolig', 'Becomes fortrolig'),
      level !== 'strengtFortrolig' && button('strengtFortrolig', 'Becomes strengt fortrolig'),
      level !== 'ugradert' && button('ugradert', 'Protection is lifted'),
      alive && level !== 'strengtFortrolig' && button('move', 'Moves'),
      button('change-name', 'Changes name'),
      alive && button('die', 'Dies'),
      kindOf(number) === 'dNummer' && button('replace-d-number', 'Gets a fødselsnummer'),
    ])}
    ${form({ number }, [
      html`<label
        >Duplicate of <input name="other" inputmode="numeric" size="13" placeholder="11 digits" required
      /></label>`,
      button('merge', 'Merge'),
    ])}
    ${numbersOf(person)
      .slice(1)
      .map((former) => form({ number: former }, button('undo-merge', `Split off ${former}`)))}
  </section>`;
}

export function faultPanel(back: string): Html {
  return html`<section class="panel" aria-labelledby="faults">
    <h2 id="faults">Faults</h2>
    <p>Break the register for every client of this sandbox, until you repair it.</p>
    ${form(
      { back },
      FAULT_BUTTONS.map((kind) => button(kind, FAULT_LABELS[kind])),
    )}
    ${form({ back }, [button('rotate-keys', 'Rotate HelseID keys'), button('reset', 'Reset everything')])}
  </section>`;
}

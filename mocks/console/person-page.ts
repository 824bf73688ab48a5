import { html } from '../common/html.js';
import { textAt } from '../common/input.js';
import { cast } from '../persons/cast.js';
import { currentOf, entriesOf, isDead, numberOf, type PersonDocument } from '../persons/document.js';
import { bornOn } from '../persons/family.js';
import { cards } from './cards.js';
import { faultPanel } from './faults.js';
import { badge } from './layout.js';
import { lifeEventPanel } from './life-events.js';
import { MATCH_PATH, personPath, withQuery } from './paths.js';
import { levelOf, nameOf } from './person-facts.js';
import { unknownNumberPage } from './unknown-number-page.js';
import type { ConsolePage, Visit } from './visit.js';
import { watchOffer, watchPanel } from './watch-panel.js';
import type { Watcher } from './watcher.js';

export async function personPage(visit: Visit, number: string, watcher: Watcher): Promise<ConsolePage> {
  const person = visit.sandbox.register.population.find(number);
  if (!person) return { ...(await unknownNumberPage(visit, number)), status: 404 };
  const shows = Object.values(cast).find(({ document }) => document === person)?.shows;
  const remark = number === numberOf(person) ? shows : 'A former number.';
  const { history } = visit.query;
  const [answers, report] = await Promise.all([cards(visit, number, person), watcher.reportOn(person)]);
  // While the person is watched, the events stand beside the panel that shows what comes of them.
  const events = lifeEventPanel(visit, person);

  return {
    title: nameOf(person),
    body: html`<h1>${nameOf(person)} ${badge(levelOf(person))}</h1>
      <p class="lead"><code>${number}</code>${remark && ` · ${remark}`}</p>
      ${
        hasLostHome(person) &&
        html`<p class="banner" role="note">
          There is no current address. The register holds no home for someone who is strengt fortrolig, and
          the old one does not come back when that ends. Press “Moves” to register a new one.
        </p>`
      }
      ${report ? [watchPanel(visit, report), events] : watchOffer(visit, number)}
      <div class="bar">
        <h2>What each caller is told</h2>
        <p class="links">
          <span><mark>Marked</mark> = beyond a plain look-up</span>
          <a href="${withQuery(personPath(number), { history: history ? '' : 'true' })}"
            >${history ? 'Hide' : 'Show'} history</a
          >
          <a href="${matchPathFor(person)}">Find with $match</a>
        </p>
      </div>
      ${answers}
      <div class="panels">${!report && events} ${faultPanel(visit)}</div>`,
  };
}

function hasLostHome(person: PersonDocument): boolean {
  const wasStrict = entriesOf(person, 'adressebeskyttelse').some(
    (entry) => entry.graderingsnivaa === 'strengtFortrolig',
  );
  return (
    wasStrict &&
    levelOf(person) !== 'strengtFortrolig' &&
    !isDead(person) &&
    !currentOf(person, 'bostedsadresse')
  );
}

function matchPathFor(person: PersonDocument): string {
  const name = currentOf(person, 'navn');
  const given = [textAt(name, 'fornavn'), textAt(name, 'mellomnavn')].join(' ').trim();
  return withQuery(MATCH_PATH, { given, family: textAt(name, 'etternavn'), born: bornOn(person) });
}

/** Says what went wrong, and what to do about it. */
import type { Problem } from '../../platform/problem.js';
import type { Reason } from '../../platform/reasons.js';
import { IDLE_MINUTES, MOST_MINUTES } from '../login/sessions.js';
import { html } from '../view/html.js';
import { loginButton } from '../view/pieces.js';
import type { Text } from '../view/texts.js';
import type { HtmlPage, Visit } from '../visit.js';
import { MOST_RECORDS } from './reading.js';

interface Message {
  readonly title: Text;
  readonly text: Text;
  readonly remedy: 'logIn' | 'tryAgain' | 'toStart';
}

const NO_LOGIN: Text = ['Innloggingen ble ikke fullført', 'The login was not completed'];
const NO_ACCESS: Text = ['Du har ikke tilgang', 'You have no access'];

const DATABASE: Message = {
  title: ['Databasen svarer ikke', 'The database does not answer'],
  text: [
    'Tjenesten får ikke brukt databasen sin, så ingenting kan vises eller lagres. Det betyr ikke at loggen er tom. Prøv igjen om litt.',
    'The service cannot use its database, so nothing can be shown or stored. That does not mean that the log is empty. Try again shortly.',
  ],
  remedy: 'tryAgain',
};
const BUSY: Message = {
  title: ['Tjenesten er opptatt', 'The service is busy'],
  text: [
    'Tjenesten har for mye å gjøre akkurat nå. Vent et minutt, og prøv igjen.',
    'The service has too much under way. Wait a minute, and try again.',
  ],
  remedy: 'tryAgain',
};
const UNREADABLE: Message = {
  title: ['Forespørselen kan ikke leses', 'The request cannot be read'],
  text: [
    'Den var for stor, eller hadde feil form. Ingenting ble lagret.',
    'It was too large, or had the wrong form. Nothing was stored.',
  ],
  remedy: 'toStart',
};
const OUR_FAULT: Message = {
  title: ['Noe gikk galt', 'Something went wrong'],
  text: [
    'Det er en feil i tjenesten, og ikke noe du har gjort.',
    'It is a fault in the service, and nothing that you did.',
  ],
  remedy: 'tryAgain',
};

const MESSAGES: Partial<Record<Reason, Message>> = {
  'login-required': {
    title: ['Du må logge inn', 'You must log in'],
    text: ['Denne siden er bare for personvernombud.', 'This page is only for privacy officers.'],
    remedy: 'logIn',
  },
  'login-expired': {
    title: ['Innloggingen er utløpt', 'The login has expired'],
    text: [
      'En innlogging varer i høyst {most} minutter, og slutter etter {idle} minutter uten bruk.',
      'A login lasts for at most {most} minutes, and ends after {idle} minutes without use.',
    ],
    remedy: 'logIn',
  },
  'login-interrupted': {
    title: NO_LOGIN,
    text: [
      'Den tok for lang tid, er alt brukt, eller ble startet i et annet vindu. Nettleseren må også godta informasjonskapsler.',
      'It took too long, has been used already, or was begun in another window. The browser must also accept cookies.',
    ],
    remedy: 'logIn',
  },
  'login-cancelled': {
    title: NO_LOGIN,
    text: ['Den ble avbrutt eller avslått hos HelseID.', 'It was cancelled or refused at HelseID.'],
    remedy: 'logIn',
  },
  'login-failed': {
    title: NO_LOGIN,
    text: [
      'HelseID avviste tjenesten, eller ga et svar som den ikke kan stole på. Si fra til driftsansvarlig hvis det skjer igjen.',
      'HelseID refused the service, or gave an answer that it cannot trust. Tell the operator if it happens again.',
    ],
    remedy: 'logIn',
  },
  'helseid-unavailable': {
    title: ['HelseID svarer ikke', 'HelseID does not answer'],
    text: [
      'Ingen kan logge inn før HelseID er tilbake. Prøv igjen om litt.',
      'Nobody can log in until HelseID is back. Try again shortly.',
    ],
    remedy: 'logIn',
  },
  'security-level': {
    title: NO_ACCESS,
    text: [
      'Du må logge inn på sikkerhetsnivå 4, for eksempel med BankID eller Buypass.',
      'You must log in at security level 4, such as with BankID or Buypass.',
    ],
    remedy: 'logIn',
  },
  'pid-invalid': {
    title: NO_ACCESS,
    text: [
      'HelseID ga ikke noe fødselsnummer eller D-nummer som tjenesten godtar.',
      'HelseID gave no identity number that the service accepts.',
    ],
    remedy: 'logIn',
  },
  'not-officer': {
    title: NO_ACCESS,
    text: [
      'Du er ikke ført opp som personvernombud for virksomheten. Det er driftsansvarlig som fører listen.',
      'You are not named as a privacy officer of the organisation. The operator keeps that list.',
    ],
    remedy: 'toStart',
  },
  'form-refused': {
    title: ['Skjemaet ble avvist', 'The form was refused'],
    text: [
      'Det kom fra en annen adresse eller en tidligere innlogging. Ingenting ble lagret. Åpne siden på nytt, og send det derfra.',
      'It came from another address or an earlier login. Nothing was stored. Open the page again, and send it from there.',
    ],
    remedy: 'tryAgain',
  },
  'audit-event-not-found': {
    title: ['Posten finnes ikke', 'There is no such record'],
    text: [
      'Virksomhetens logg har ingen slik post. Den kan være slettet på grunn av alder.',
      "The organisation's log has no such record. It may have been removed because of its age.",
    ],
    remedy: 'toStart',
  },
  'no-such-route': {
    title: ['Siden finnes ikke', 'There is no such page'],
    text: ['Se etter en skrivefeil i adressen.', 'Look for a typing error in the address.'],
    remedy: 'toStart',
  },
  'too-many-matches': {
    title: ['Listen er for lang', 'The list is too long'],
    text: [
      'Et brev eller en fil kan ha høyst {records} poster. Gå tilbake, og velg en kortere periode.',
      'A letter or a file can have at most {records} records. Go back, and choose a shorter period.',
    ],
    remedy: 'toStart',
  },
  'rate-limit': {
    title: ['Grensen per minutt er nådd', 'The limit for a minute is reached'],
    text: [
      'Virksomheten kan bare lese om et visst antall personer i minuttet. Vent et minutt, eller velg en kortere periode.',
      'The organisation can read about only so many persons a minute. Wait a minute, or choose a shorter period.',
    ],
    remedy: 'tryAgain',
  },
  'register-unavailable': {
    title: ['Folkeregisteret svarer ikke', 'The population register does not answer'],
    text: [
      'Filen kunne ha manglet oppslag under personens andre numre. Prøv igjen senere.',
      "The file might have lacked look-ups under the person's other numbers. Try again later.",
    ],
    remedy: 'tryAgain',
  },
  'store-unavailable': DATABASE,
  'audit-unavailable': DATABASE,
  'too-much-at-once': BUSY,
  overloaded: BUSY,
};

export function errorPage(visit: Visit, problem: Problem): HtmlPage {
  const { t, parts, here, form, exchange } = visit;
  const { title, text, remedy } = MESSAGES[problem.reason] ?? (problem.status < 500 ? UNREADABLE : OUR_FAULT);
  const href = parts.url.pathname + (remedy === 'tryAgain' ? here : '');
  const { note } = form;
  const body = html`<p class="lead">
      ${t(text, { most: MOST_MINUTES, idle: IDLE_MINUTES, records: MOST_RECORDS })}
    </p>
    ${note && html`<label>${t('unsavedNote')} <textarea rows="4" readonly>${note}</textarea></label>`}
    <p>
      ${remedy === 'logIn' ? loginButton(visit, here) : html`<a class="button" href="${href}">${t(remedy)}</a>`}
    </p>
    <p class="hint">${t('reference', { reason: problem.reason, id: exchange.id })}</p>`;
  return { title: t(title), body, problem };
}

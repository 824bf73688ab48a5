import { html, type Html } from '../common/html.js';
import { isSynthetic } from '../persons/numbers.js';
import { summarise } from '../sandbox/summary.js';
import { search, type Exchange } from './ask.js';
import { answerSection, auditSection, curlBlock, readAuditLog } from './exchange.js';
import { ADD_PATH, MATCH_PATH, withQuery } from './paths.js';
import type { ConsolePage, Visit } from './visit.js';

/** Asks the service about a number that nobody has, and shows what it says. */
export async function unknownNumberPage({ sandbox, origin }: Visit, number: string): Promise<ConsolePage> {
  const answer = await search(sandbox, 'clinic', 'Person', { identifier: number });
  const log = answer.status === 400 ? undefined : await readAuditLog(sandbox, number);
  return {
    title: 'Nobody has that number',
    body: html`<h1>Nobody has the number ${number}</h1>
      <p class="lead" id="cause">${cause(number, answer)}</p>
      <h2>What a caller gets</h2>
      ${curlBlock(origin, 'clinic', answer)}
      <div class="documents">
        ${answerSection('The FHIR answer', answer)} ${log && auditSection('The audit record', log, answer)}
      </div>`,
  };
}

function cause(number: string, { status, body }: Exchange): Html {
  const said = summarise(status, body).notes.join(' ');
  if (status === 400) {
    return html`The service refuses it: <strong>${said}</strong> Together with a name,
      <a href="${withQuery(MATCH_PATH, { number })}">$match</a> forgives a mistyped number.`;
  }
  if (status !== 200)
    return html`A caller cannot learn that now, since the service answers ${status}:
      <strong>${said}</strong>`;
  return html`<strong>The number is valid, but the register does not know it.</strong> That is no error: a
    caller gets 200 and an empty Bundle.
    ${
      isSynthetic(number)
        ? html`<a href="${withQuery(ADD_PATH, { number })}">Add a person with this number</a>.`
        : 'It could belong to a real person, and the sandbox holds only test numbers, which have 80 or 65 added to the month.'
    }`;
}

import type { Patient } from 'fhir/r4.js';
import { html, type Content } from '../common/html.js';
import { callers, specOf, type CallerName } from '../helseid/callers.js';
import { numberOf } from '../persons/document.js';
import { lookupCommandLine } from '../sandbox/addresses.js';
import { named, resourcesIn } from '../sandbox/summary.js';
import { search, type Exchange } from './ask.js';
import { answerSection, auditSection, codeBlock, curlBlock, jsonSection, readAuditLog } from './exchange.js';
import { badge } from './layout.js';
import { hasLegalBasis, lookUp, searchFor } from './look-up.js';
import { personPath, withQuery } from './paths.js';
import { levelOf, nameOf } from './person-facts.js';
import { unknownNumberPage } from './unknown-number-page.js';
import type { ConsolePage, Visit } from './visit.js';

/** One caller's look-ups from end to end: the requests, the answers, what the register holds, and the audit records. */
export async function detailPage(visit: Visit, number: string, name: string): Promise<ConsolePage> {
  const { sandbox, origin } = visit;
  const { history } = visit.query;
  const caller = name as CallerName;
  const { scopes } = specOf(caller);
  const document = sandbox.register.population.find(number);
  if (!document) return { ...(await unknownNumberPage(visit, number)), status: 404 };

  const parameters = searchFor(number, document);
  const [{ person, relatives }, patient] = await Promise.all([
    lookUp(visit, caller, parameters),
    search(sandbox, caller, 'Patient', {
      ...parameters,
      ...(hasLegalBasis(caller) && { 'include-contacts': 'true' }),
    }),
  ]);
  const log = await readAuditLog(sandbox, person.status === 200 ? numberOf(document) : number);
  const flags = (parameters.active ? ' --voided' : '') + (history ? ' --history' : '');

  return {
    title: `${nameOf(document)} as ${caller}`,
    body: html`<nav aria-label="Breadcrumb">
        <a href="/">All people</a> /
        <a href="${withQuery(personPath(number), { history })}">${nameOf(document)}</a>
      </nav>
      <h1>${nameOf(document)} ${badge(levelOf(document))}</h1>
      <p class="lead">
        Asked for by <code>${caller}</code>. ${callers[caller].description} Scopes: ${scopes.join(', ')}.
      </p>
      <nav class="links" aria-label="On this page">
        <a href="#person">Person</a> ${relatives && html`<a href="#relatives">Relatives</a>`}
        <a href="#patient">Patient</a>
      </nav>

      <h2 id="person">Person</h2>
      ${codeBlock('Command', lookupCommandLine(origin, number, caller) + flags)}
      ${curlBlock(origin, caller, person)}
      <div class="documents">
        ${answerSection('The FHIR answer', person)}
        ${jsonSection("The register's document", 'Whole, before any policy.', document)}
        ${auditSection('The audit record', log, person)}
      </div>

      ${
        relatives &&
        html`<h2 id="relatives">Relatives</h2>
          <p class="lead">They take a second request, with the id from the first.</p>
          ${curlBlock(origin, caller, relatives)}
          <div class="documents">
            ${answerSection('The relatives', relatives)}
            ${auditSection('The record of the relatives', log, relatives)}
          </div>`
      }

      <h2 id="patient">Patient</h2>
      <p class="lead">The same person, in the form that record systems use.</p>
      ${envelope(patient)} ${curlBlock(origin, caller, patient)}
      <div class="documents">
        ${answerSection('The Patient', patient)} ${auditSection('The record of the Patient', log, patient)}
      </div>`,
  };
}

function envelope({ body }: Exchange): Content {
  const [patient] = resourcesIn<Patient>(body, 'Patient');
  if (!patient) return undefined;
  const address = patient.address?.find(({ extension }) => named(extension, 'post-to').length > 0)?.text;
  const text = address
    ? `${patient.name?.[0]?.text ?? ''}\n${address}`
    : 'This caller has nowhere to post to.';
  return html`<figure class="envelope">
    <figcaption>On an envelope</figcaption>
    <p>${text}</p>
  </figure>`;
}

/** How the console shows a request, its answer and the audit record that it left. */
import { html, type Html } from '../common/html.js';
import type { CallerName } from '../helseid/callers.js';
import { curlCommandLine } from '../sandbox/addresses.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import { resourcesIn } from '../sandbox/summary.js';
import { search, type Exchange } from './ask.js';

export function codeBlock(label: string, text: string): Html {
  return html`<div class="code"><pre tabindex="0" role="group" aria-label="${label}">${text}</pre></div>`;
}

export function curlBlock(origin: string, caller: CallerName, { path, sent }: Exchange): Html {
  return codeBlock(`curl command for ${path}`, curlCommandLine(origin, sent, caller, path));
}

export function jsonSection(heading: string, lead: string, value: unknown): Html {
  return html`<section aria-label="${heading}">
    <h3>${heading}</h3>
    <p>${lead}</p>
    ${value !== undefined && codeBlock(heading, JSON.stringify(value, null, 2))}
  </section>`;
}

export function answerSection(heading: string, { status, body }: Exchange): Html {
  return jsonSection(heading, `HTTP ${status}, as this caller gets it.`, body);
}

/** The latest records about a number, as the clinic's privacy officer reads them. */
export function readAuditLog(sandbox: Sandbox, number: string): Promise<Exchange> {
  return search(sandbox, 'privacy-officer', 'AuditEvent', { 'entity:identifier': number });
}

export function auditSection(heading: string, log: Exchange, { requestId }: Exchange): Html {
  if (log.status !== 200)
    return jsonSection(heading, `The log could not be read: HTTP ${log.status}.`, log.body);
  const record = resourcesIn(log.body, 'AuditEvent').find((event) =>
    JSON.stringify(event).includes(requestId),
  );
  const lead = record
    ? 'As privacy-officer reads it.'
    : "The clinic's log has no record of this request under this number.";
  return jsonSection(heading, lead, record);
}

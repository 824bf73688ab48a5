/** Requests through the real API, over HTTP and with a real token, like those of any other client. */
import { randomUUID } from 'node:crypto';
import { parseJson } from '../common/http.js';
import type { Caller } from '../helseid/callers.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';

export interface Exchange {
  path: string;
  /** Search parameters, or a resource. */
  sent: Record<string, string> | { resource: object };
  requestId: string;
  status: number;
  body: unknown;
}

type Answer = Omit<Exchange, 'sent'>;

export async function request(
  sandbox: Sandbox,
  caller: Caller,
  path: string,
  init: RequestInit = {},
): Promise<Answer> {
  const requestId = randomUUID();
  const headers = new Headers(init.headers);
  headers.set('x-request-id', requestId);
  const response = await sandbox.as(caller)(path, { ...init, headers });
  return { path, requestId, status: response.status, body: parseJson(await response.text()) };
}

export async function search(
  sandbox: Sandbox,
  caller: Caller,
  type: 'Person' | 'Patient' | 'RelatedPerson' | 'AuditEvent',
  parameters: Record<string, string>,
): Promise<Exchange> {
  const init = { method: 'POST', body: new URLSearchParams(parameters) };
  return { ...(await request(sandbox, caller, `/fhir/${type}/_search`, init)), sent: parameters };
}

export async function post(
  sandbox: Sandbox,
  caller: Caller,
  path: string,
  resource: object,
): Promise<Exchange> {
  const init = {
    method: 'POST',
    headers: { 'content-type': 'application/fhir+json' },
    body: JSON.stringify(resource),
  };
  return { ...(await request(sandbox, caller, path, init)), sent: { resource } };
}

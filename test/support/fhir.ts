/** Small helpers for asking a sandbox and reading its answers. */
import { afterAll, beforeAll } from 'vitest';
import { startSandbox, type Sandbox, type SandboxOptions } from '../../mocks/testing/index.js';

export const FNR = 'urn:oid:2.16.578.1.12.4.1.4.1';
export const DNR = 'urn:oid:2.16.578.1.12.4.1.4.2';

/** One sandbox for the surrounding suite. The object is filled in before its first test. */
export function useSandbox(options: SandboxOptions | (() => Promise<SandboxOptions>) = {}) {
  const sandbox = {} as Sandbox;
  beforeAll(
    async () =>
      void Object.assign(
        sandbox,
        await startSandbox(typeof options === 'function' ? await options() : options),
      ),
  );
  afterAll(() => sandbox.stop?.());
  return sandbox;
}

export async function answerOf(pending: Response | Promise<Response>) {
  const response = await pending;
  const text = await response.text();
  const body = response.headers.get('content-type')?.includes('json') && text ? JSON.parse(text) : undefined;
  const entries = (mode: string) =>
    body?.entry?.filter((entry) => entry.search?.mode === mode).map((entry) => entry.resource) ?? [];
  const issue = body?.issue?.[0];
  return {
    status: response.status,
    headers: response.headers,
    text,
    body,
    matches: entries('match'),
    included: entries('include'),
    /** The numbers of the matches. */
    numbers: entries('match').map((resource) => resource.identifier?.[0].value),
    /** The reason codes of a Bundle's OperationOutcome. */
    notices: entries('outcome').flatMap((outcome) =>
      outcome.issue.map((each) => each.details.coding[0].code),
    ),
    next: body?.link?.find?.(({ relation }) => relation === 'next')?.url,
    /** Status, issue code and reason of an error, such as `400 value number-checksum`. */
    refusal: issue && `${response.status} ${issue.code} ${issue.details.coding[0].code}`,
  };
}

type Form = string | Record<string, string>;

export function form(parameters: Form, headers: Record<string, string> = {}) {
  const body = typeof parameters === 'string' ? parameters : new URLSearchParams(parameters).toString();
  return {
    method: 'POST',
    body,
    headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
  };
}

/** Wraps a signed-in `fetch`. */
export function client(signedIn: (path: string, init?: RequestInit) => Promise<Response>) {
  const search = (type: string, parameters: Form, headers?: Record<string, string>) =>
    answerOf(signedIn(`/fhir/${type}/_search`, form(parameters, headers)));
  return {
    search,
    get: (path: string, headers?: Record<string, string>) => answerOf(signedIn(path, { headers })),
    persons: (parameters: Form, headers?: Record<string, string>) => search('Person', parameters, headers),
    person: async (identifier: string, more: Record<string, string> = {}) =>
      (await search('Person', { identifier, ...more })).matches[0],
    relatives: (number: string, more: Record<string, string> = {}) =>
      search('RelatedPerson', { 'patient:identifier': number, ...more }),
  };
}

/** The extensions of an element whose URL is, or ends in, this name. */
export function extensions(element, name: string) {
  return (element?.extension ?? []).filter(
    ({ url }) => url === name || url.endsWith(`/${name}`) || url.endsWith(`ADXP-${name}`),
  );
}

/** The value at a path of extension names. */
export function valueAt(element, ...path: string[]) {
  const extension = path.reduce((host, name) => extensions(host, name)[0], element);
  return Object.entries(extension ?? {}).find(([key]) => key.startsWith('value'))?.[1];
}

export const labelsOf = (person) => person.meta.security.map(({ code }) => code);

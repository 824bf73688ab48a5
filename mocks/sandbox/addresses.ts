import type { Settings } from './registry-context.js';

export const DEFAULT_URL = 'http://127.0.0.1:8080';
export const SEARCH_PATH = '/fhir/Person/_search';

export const withoutTrailingSlash = (url: string): string => url.replace(/\/+$/, '');
export const publicUrlOf = (env: Settings): string => withoutTrailingSlash(env.PUBLIC_URL ?? '');
export const usesBearer = (env: Settings): boolean => env.HELSEID_SCHEME === 'bearer';

/** Quotes a word for a POSIX shell, unless it is plainly harmless. */
export function shellWord(word: string): string {
  return /^[\w./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function lookupCommandLine(url: string, number: string, caller: string): string {
  const words = ['lookup', number, '--as', caller, ...(url === DEFAULT_URL ? [] : ['--url', url])];
  return `npx freg-fhir ${words.map(shellWord).join(' ')}`;
}

/** Posts search parameters as a form, or a resource as JSON. */
export function curlCommandLine(
  url: string,
  body: Record<string, string> | { resource: object },
  caller: string,
  path = SEARCH_PATH,
): string {
  const headers = `${url}/sandbox/headers?caller=${caller}${path === SEARCH_PATH ? '' : `&path=${path}`}`;
  const data =
    typeof body.resource === 'object'
      ? ['-H', 'Content-Type: application/fhir+json', '-d', JSON.stringify(body.resource)]
      : ['-d', new URLSearchParams(body as Record<string, string>).toString()];
  return `curl -s ${shellWord(headers)} |\n  curl -s -H @- ${[url + path, ...data].map(shellWord).join(' ')}`;
}

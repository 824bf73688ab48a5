import { CONTROL_PATH } from '../control/operation.js';
import type { Fields } from './visit.js';

export const CONSOLE_PATH = `${CONTROL_PATH}/console`;
export const ADD_PATH = `${CONSOLE_PATH}/add`;
export const MATCH_PATH = `${CONSOLE_PATH}/match`;

export function personPath(number: string, caller?: string): string {
  const segments = caller ? [number, caller] : [number];
  return `${CONSOLE_PATH}/persons/${segments.map(encodeURIComponent).join('/')}`;
}

/** Empty values are left out. */
export function withQuery(path: string, query: Fields): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

/** The page of the console that a form names, or else the home page. So no form can send the browser elsewhere. */
export function ownPage(address = '/'): URL {
  const home = new URL('http://console.invalid/');
  const url = URL.parse(address, home.href);
  const isOurs =
    url?.origin === home.origin && (url.pathname === '/' || url.pathname.startsWith(`${CONSOLE_PATH}/`));
  return isOurs ? url : home;
}

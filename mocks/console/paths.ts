import { CONTROL_PATH } from '../control/operation.js';

export const CONSOLE_PATH = `${CONTROL_PATH}/console`;

export function personPath(number: string, caller?: string): string {
  const segments = caller ? [number, caller] : [number];
  return `${CONSOLE_PATH}/persons/${segments.map(encodeURIComponent).join('/')}`;
}

import { STATUS_CODES } from 'node:http';
import { json, type Reply } from '../common/http.js';

/** The register has one error shape for access and negotiation, and another for the rest. */
export function errorReply(status: number, message = STATUS_CODES[status] ?? 'Error'): Reply {
  const code = `FREG-${status}`;
  return [401, 403, 406].includes(status)
    ? json(status, { httpStatus: status, feilkode: code, feilmelding: message, alvorlighetsgrad: 'ERROR' })
    : json(status, { kode: code, melding: message });
}

export class Refusal extends Error {
  readonly reply: Reply;

  constructor(status: number, message: string) {
    super(message);
    this.reply = errorReply(status, message);
  }
}

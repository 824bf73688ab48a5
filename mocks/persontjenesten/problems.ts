import { STATUS_CODES } from 'node:http';
import type { z } from 'zod';
import { json, type Reply } from '../common/http.js';

/** Problem details (RFC 9457). */
export function problem(status: number, detail?: string, headers?: Record<string, string>): Reply {
  const body = { type: 'about:blank', title: STATUS_CODES[status], status, detail };
  return json(status, body, { 'content-type': 'application/problem+json', ...headers });
}

export class Refusal extends Error {
  readonly reply: Reply;

  constructor(status: number, detail: string, headers?: Record<string, string>) {
    super(detail);
    this.reply = problem(status, detail, headers);
  }
}

/** Parses a form's fields, or refuses with each that is wrong. */
export function validated<Schema extends z.ZodType>(schema: Schema, fields: unknown): z.output<Schema> {
  const result = schema.safeParse(fields);
  if (result.success) return result.data;
  throw new Refusal(
    400,
    result.error.issues.map(({ path, message }) => [...path, message].join(': ')).join('; '),
  );
}

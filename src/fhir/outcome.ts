import type { OperationOutcome, OperationOutcomeIssue } from 'fhir/r4.js';
import type { Problem, ProblemKind } from '../domain/problem.js';
import { REASONS } from './urls.js';

type IssueCode = OperationOutcomeIssue['code'];

const KINDS: Record<ProblemKind, readonly [status: number, issue: IssueCode]> = {
  'invalid-value': [400, 'value'],
  unsupported: [400, 'not-supported'],
  unsafe: [400, 'security'],
  missing: [400, 'required'],
  'too-costly': [400, 'too-costly'],
  unreadable: [400, 'structure'],
  unauthenticated: [401, 'login'],
  forbidden: [403, 'forbidden'],
  'not-found': [404, 'not-found'],
  'method-not-allowed': [405, 'not-supported'],
  'not-acceptable': [406, 'not-supported'],
  conflict: [409, 'conflict'],
  duplicate: [409, 'duplicate'],
  expired: [410, 'not-found'],
  stale: [412, 'conflict'],
  'too-large': [413, 'too-long'],
  'unsupported-media': [415, 'not-supported'],
  unprocessable: [422, 'invalid'],
  throttled: [429, 'throttled'],
  internal: [500, 'exception'],
  'not-implemented': [501, 'not-supported'],
  'register-fault': [502, 'exception'],
  unavailable: [503, 'transient'],
  timeout: [504, 'timeout'],
};

export function statusOf(problem: Problem): number {
  return KINDS[problem.kind][0];
}

/** Something that the caller should know about a search that succeeded. */
export interface Notice {
  readonly severity: 'warning' | 'information';
  readonly code: IssueCode;
  readonly reason: string;
  readonly text: string;
}

// The text stands twice, since some clients show only `details` and others only `diagnostics`.
function issue(
  severity: OperationOutcomeIssue['severity'],
  code: IssueCode,
  reason: string,
  text: string,
): OperationOutcomeIssue {
  return {
    severity,
    code,
    details: { coding: [{ system: REASONS, code: reason }], text },
    diagnostics: text,
  };
}

export function outcomeOfProblem({ kind, reason, message, options: { faults } }: Problem): OperationOutcome {
  const code = KINDS[kind][1];
  return {
    resourceType: 'OperationOutcome',
    issue: faults?.length
      ? faults.map(({ path, text }) => ({ ...issue('error', code, reason, text), expression: [path] }))
      : [issue('error', code, reason, message)],
  };
}

export function outcomeOfNotices(notices: readonly Notice[]): OperationOutcome {
  return {
    resourceType: 'OperationOutcome',
    issue: notices.map(({ severity, code, reason, text }) => issue(severity, code, reason, text)),
  };
}

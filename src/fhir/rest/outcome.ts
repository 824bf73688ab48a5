import type { Extension, OperationOutcome, OperationOutcomeIssue } from 'fhir/r4.js';
import type { Fault, Problem } from '../../platform/problem.js';
import { KINDS, NOTICES, REASONS as CATALOGUE, type NoticeReason } from '../../platform/reasons.js';
import { REASONS } from '../urls.js';

type IssueCode = OperationOutcomeIssue['code'];

/** Something that the caller should know about a search that succeeded. */
export interface Notice {
  readonly reason: NoticeReason;
  readonly text: string;
  /** Where in the request's body, if it is about that. */
  readonly path?: string;
  readonly extension?: Extension[];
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

export function outcomeOfProblem({ reason: usual, message, options: { faults } }: Problem): OperationOutcome {
  const each: readonly Fault[] = faults?.length ? faults : [{ text: message }];
  return {
    resourceType: 'OperationOutcome',
    issue: each.map(({ path, reason = usual, text }) => ({
      ...issue('error', KINDS[CATALOGUE[reason][0]][1], reason, text),
      expression: path === undefined ? undefined : [path],
    })),
  };
}

export function outcomeOfNotices(notices: readonly Notice[]): OperationOutcome {
  return {
    resourceType: 'OperationOutcome',
    issue: notices.map(({ reason, text, path, extension }) => {
      const [severity, code] = NOTICES[reason];
      return {
        extension,
        ...issue(severity, code, reason, text),
        expression: path === undefined ? undefined : [path],
      };
    }),
  };
}

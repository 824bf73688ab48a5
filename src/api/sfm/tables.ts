import type { Instant } from '../../platform/database/tables.js';

export interface SfmInstanceRow {
  id: string;
  supplier: string | null;
  /** The `orgnr_parent` of the token that created the instance. */
  organisation: string;
  client_id: string;
  created_at: Instant;
  /** Set while the operator has closed the instance. */
  retired_at: Instant | null;
}

/** The current state of a provisioned resource. Its content is in `sfm_versions`. */
export interface SfmResourceRow {
  instance_id: string;
  type: string;
  /** Counts from 1 within the instance and type. */
  seq: number;
  id: string;
  version: number;
  /** The length of the current version, so that a page can be sized before it is fetched. */
  size: number;
  active: 0 | 1;
  /** An Organization's organisation number. */
  unit_number: string | null;
  part_of: string | null;
  /** The version whose names are in `sfm_names`. It lags for what an earlier release has stored. */
  indexed_version: number;
}

declare module '../../platform/database/tables.js' {
  interface Tables {
    sfm_instances: SfmInstanceRow;
    /** SFM-ids and HER-ids, each of which belongs to one instance. */
    sfm_holdings: { system: string; value: string; instance_id: string };
    sfm_resources: SfmResourceRow;
    /** `path` is `Type/id/_history/version`. */
    sfm_versions: { instance_id: string; path: string; size: number; body: string };
    /** Digests of the ids and identifiers that resources are found by. */
    sfm_terms: { instance_id: string; type: string; term: string; seq: number };
    /** The words that resources are found by. names.ts says what a term is. */
    sfm_names: { instance_id: string; type: string; term: string; seq: number; entry: number; part: string };
  }
}

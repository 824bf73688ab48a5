# Alert rules for Prometheus. They expect the replicas to be scraped under the job name freg-fhir.
groups:
  - name: freg-fhir
    rules:
      - alert: FregFhirDown
        expr: up{job="freg-fhir"} == 0 or absent(up{job="freg-fhir"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A replica cannot be scraped. Check that it runs, and that METRICS_PORT is set.

      - alert: FregFhirNotReady
        expr: freg_fhir_ready == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: A replica cannot write to the database, and so gives out nothing. Run doctor.

      - alert: FregFhirAuditUnavailable
        expr: increase(freg_fhir_refusals_total{reason="audit-unavailable"}[10m]) > 0
        labels: { severity: critical }
        annotations:
          summary: An audit record could not be stored. Check the database and its free space.

      - alert: FregFhirRegisterRefuses
        expr: sum by (job) (increase(freg_fhir_register_calls_total{outcome="register-refusal"}[10m])) > 0
        labels: { severity: critical }
        annotations:
          summary: The register refuses the service. A key or an agreement may have lapsed. Run doctor.

      - alert: FregFhirManyFailures
        expr: >-
          sum by (job) (rate(freg_fhir_requests_total{status=~"50[0234]",route!~"/health/.*"}[5m]))
          / sum by (job) (rate(freg_fhir_requests_total{route!~"/health/.*"}[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: More than 5% of requests fail. The reasons are in freg_fhir_refusals_total and the log.

      - alert: FregFhirInternalError
        expr: increase(freg_fhir_refusals_total{reason="internal-error"}[10m]) > 0
        labels: { severity: warning }
        annotations:
          summary: The service met a fault of its own. The log has the place.

      - alert: FregFhirOrganisationsFileRefused
        expr: freg_fhir_organisations_file_refused == 1
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: A change to the organisations file is not in force, so withdrawn rights still hold. Run doctor.

      - alert: FregFhirDelegationRefused
        expr: sum by (job) (increase(freg_fhir_register_calls_total{outcome="delegation-refusal"}[10m])) > 0
        labels: { severity: warning }
        annotations:
          summary: The register refuses a clinic's name, so that clinic gets no answers. Run doctor, which names it.

      - alert: FregFhirWatchListsBehind
        # 15 times the default FEED_POLL_MS, which is when clients are warned.
        expr: max by (job) (freg_fhir_feed_behind_seconds) > 900
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Watch lists are behind the register, so clinics learn late of deaths and protections. The log has the cause.

      - alert: FregFhirFeedSilent
        expr: max by (job) (freg_fhir_feed_silent_seconds) > 86400
        labels: { severity: warning }
        annotations:
          summary: The register's feed has had no event for a day. Ask the register's owner whether it has stopped.

      - alert: FregFhirOverloaded
        expr: increase(freg_fhir_refusals_total{reason="overloaded"}[5m]) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: A replica keeps turning requests away. Add one, or raise REGISTRY_MAX_CONCURRENT.

      - alert: FregFhirProofsReplayed
        expr: sum by (job) (increase(freg_fhir_refusals_total{reason="proof-replayed"}[10m])) > 10
        labels: { severity: warning }
        annotations:
          summary: Proofs are used twice. A client retries wrongly, a clock was set back, or someone copies requests.

      - alert: FregFhirUnknownGrade
        expr: increase(freg_fhir_unknown_register_codes_total{list="grade"}[1h]) > 0
        labels: { severity: warning }
        annotations:
          summary: The register sends a grade that this release does not know, and those persons are shielded. Upgrade.

      - alert: FregFhirSlowAudit
        expr: histogram_quantile(0.99, rate(freg_fhir_audit_lag_seconds_bucket[5m])) > 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Audit records are slow to store, and every answer waits for them. Check the database's disk.

      - alert: FregFhirLogDropped
        expr: increase(freg_fhir_dropped_log_lines_total[10m]) > 0
        labels: { severity: warning }
        annotations:
          summary: Lines of the ordinary log are lost. Standard output is full, or nobody reads it.

      - alert: FregFhirMixedVersions
        expr: count by (job) (count by (job, version) (freg_fhir_build_info)) > 1
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: Replicas have run different releases for an hour. Finish the upgrade.

/** What a request does, in FHIR's codes. A route declares it and audit records store it, so none may be renamed. */
export type Interaction =
  | 'read'
  | 'vread'
  | 'search-type'
  | 'history-instance'
  | 'create'
  | 'update'
  | 'delete'
  | 'transaction'
  | 'operation';

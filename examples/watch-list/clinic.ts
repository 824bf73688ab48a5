// A clinic's side of a watch list. main.ts, beside it, runs it against a sandbox.
import type { Bundle, Element, List, OperationOutcome, Patient } from 'fhir/r4.js';

const MOST_PER_CALL = 1000;

/** What the clinic keeps in its database. Store the copies and the link in one transaction, or the link last. */
export interface Records {
  /** By the number that the clinic knows each patient under. There is no copy while none can be relied on. */
  patients: Map<string, Patient | undefined>;
  listId?: string;
  /** Where the next poll begins. */
  link?: string;
}

/** A `fetch` that adds the token and the proof, as in ../fhir-client.ts. It takes a path or a whole URL. */
type SignedIn = (url: string, init?: RequestInit) => Promise<Response>;
/** Called after a copy is replaced. The same change can come twice. */
type OnChange = (number: string, kinds: string[]) => void;

class Refusal extends Error {
  readonly status: number;

  constructor(status: number, { issue }: OperationOutcome) {
    super(`${status} ${issue[0]?.details?.coding?.[0]?.code}`);
    this.status = status;
  }
}

const extensions = ({ extension = [] }: Element, name: string) =>
  extension.filter(({ url }) => url.endsWith(`/${name}`));
const numbersIn = (element: Element): string[] =>
  extensions(element, 'asked-identifier').flatMap(({ valueIdentifier }) => valueIdentifier?.value ?? []);
const kindsIn = (element: Element): string[] =>
  extensions(element, 'change').flatMap(({ valueCode }) => valueCode ?? []);

export class Clinic {
  /** False while polls fail or the service is behind. Then look a patient up before you post. */
  isCurrent = false;
  readonly records: Records;
  private readonly signedIn: SignedIn;
  private readonly onChange: OnChange;

  constructor(signedIn: SignedIn, records: Records, onChange: OnChange) {
    this.signedIn = signedIn;
    this.records = records;
    this.onChange = onChange;
  }

  /** The list is told first. If that fails, nothing is stored, and the call can be repeated. */
  async admit(number: string): Promise<void> {
    if (this.records.listId) await this.send('$add', [number]);
    if (!this.records.patients.has(number)) this.records.patients.set(number, undefined);
  }

  async discharge(number: string): Promise<void> {
    if (this.records.listId) await this.send('$remove', [number]);
    this.records.patients.delete(number);
  }

  /** Call this about once a minute, and not while `admit` or `discharge` runs. After a failure, the next call goes on from the same link. */
  async poll(): Promise<void> {
    this.isCurrent = false;
    try {
      while (await this.readPage());
    } catch (error) {
      if (!(error instanceof Refusal && [404, 410].includes(error.status))) throw error;
      // The list is gone (404), or it no longer knows our link (410). To begin again gives everyone anew.
      if (error.status === 404) this.records.listId = undefined;
      this.records.link = undefined;
      while (await this.readPage());
    }
  }

  /** Follows the stored link once, and says whether more is waiting. */
  async readPage(): Promise<boolean> {
    this.records.link ??= await this.begin();
    const answer = await this.call<Bundle<Patient | OperationOutcome>>(this.records.link);
    const isDelayed = this.apply(answer);
    const link = (name: string) => answer.link?.find(({ relation }) => relation === name)?.url;
    this.records.link = link('resume');
    const hasMore = link('next') !== undefined;
    this.isCurrent = !hasMore && !isDelayed;
    return hasMore;
  }

  /** Makes the list if there is none, puts every patient on it, and gives the first link. */
  private async begin(): Promise<string> {
    this.records.listId ??= (await this.call<List>('/fhir/List', { title: 'Our patients' })).id;
    const numbers = [...this.records.patients.keys()];
    while (numbers.length > 0) await this.send('$add', numbers.splice(0, MOST_PER_CALL));
    return `/fhir/List/${this.records.listId}/$changes?_type=Patient`;
  }

  /** Says whether the service is behind the register. */
  private apply({ entry = [] }: Bundle<Patient | OperationOutcome>): boolean {
    let isDelayed = false;
    for (const { resource, search = {} } of entry) {
      if (resource?.resourceType === 'Patient') this.replace(search, resource);
      if (resource?.resourceType !== 'OperationOutcome') continue;
      for (const issue of resource.issue) {
        const reason = issue.details?.coding?.[0]?.code;
        if (reason === 'member-unknown' || reason === 'member-unreadable') this.replace(issue, undefined);
        isDelayed ||= reason === 'changes-delayed';
      }
    }
    return isDelayed;
  }

  /** Never merge: an address that is no longer given must go, whatever the kinds of change. */
  private replace(about: Element, patient: Patient | undefined): void {
    for (const number of numbersIn(about).filter((each) => this.records.patients.has(each))) {
      this.records.patients.set(number, patient);
      this.onChange(number, kindsIn(about));
    }
  }

  private async send(operation: '$add' | '$remove', numbers: string[]): Promise<void> {
    const entry = numbers.map((value) => ({ item: { identifier: { value } } }));
    await this.call(`/fhir/List/${this.records.listId}/${operation}`, { entry });
  }

  private async call<Answer>(url: string, list?: Partial<List>): Promise<Answer> {
    const post = list && {
      method: 'POST',
      headers: { 'content-type': 'application/fhir+json' },
      body: JSON.stringify({ resourceType: 'List', status: 'current', mode: 'working', ...list }),
    };
    const response = await this.signedIn(url, post);
    if (!response.ok) throw new Refusal(response.status, (await response.json()) as OperationOutcome);
    return (await response.json()) as Answer;
  }
}

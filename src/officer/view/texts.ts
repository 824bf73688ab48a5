/** Each text is Norwegian bokmål and then English, so that neither can be forgotten. */
export type Text = readonly [nb: string, en: string];

export const TEXTS = {
  // Every page
  siteName: ['Oppslagsloggen', 'The look-up log'],
  skip: ['Gå til innholdet', 'Skip to the content'],
  menu: ['Meny', 'Menu'],
  logIn: ['Logg inn med HelseID', 'Log in with HelseID'],
  logOut: ['Logg ut', 'Log out'],
  loggedOut: ['Du er logget ut.', 'You are logged out.'],
  welcome: [
    'Her ser personvernombudet hvem i virksomheten som har slått opp i Folkeregisteret, og svarer pasienter som ber om innsyn.',
    'Here a privacy officer sees who in the organisation has looked people up in the population register, and answers patients who ask.',
  ],
  welcomeTerms: [
    'Du må være ført opp som personvernombud, og logge inn på sikkerhetsnivå 4.',
    'You must be named as a privacy officer, and log in at security level 4.',
  ],
  chooseOrganisation: ['Velg virksomhet', 'Choose an organisation'],
  changeOrganisation: ['Bytt virksomhet', 'Change organisation'],
  footer: [
    'Alle klokkeslett er norsk tid. Alt du ser på, blir logget.',
    'All times are Norwegian time. Everything that you view is logged.',
  ],
  patient: ['Svar en pasient', 'Answer a patient'],
  reviews: ['Skjermede personer', 'Protected persons'],
  activity: ['Hva skiller seg ut', 'What stands out'],
  records: ['Loggen', 'The log'],

  // Forms and lists
  from: ['Fra og med', 'From'],
  to: ['Til og med', 'To'],
  show: ['Vis', 'Show'],
  which: ['Utvalg', 'Selection'],
  periodFrom: ['Fra og med {day}', 'From {day}'],
  periodTo: ['Til og med {day}', 'Up to {day}'],
  wholeLog: ['Hele loggen', 'The whole log'],
  dateUnreadable: [
    'Datoen kan ikke leses. Skriv den som 14.03.2026.',
    'The date cannot be read. Write it as 14.03.2026.',
  ],
  periodBackwards: [
    'Perioden slutter før den begynner. Bytt om på datoene.',
    'The period ends before it starts. Swap the dates.',
  ],
  periodTooLong: ['Perioden kan være høyst {most} dager.', 'The period can be at most {most} days.'],
  csv: ['Last ned som CSV', 'Download as CSV'],
  pages: ['Sider', 'Pages'],
  page: ['Side {page}', 'Page {page}'],
  previous: ['Forrige side', 'Previous page'],
  next: ['Neste side', 'Next page'],
  lastPage: [
    'Velg en tidligere periode for å se eldre poster.',
    'Choose an earlier period to see older records.',
  ],
  only: ['Viser bare {who}.', 'Showing only {who}.'],
  onlySystem: [
    'Viser bare systemet {name}. Utvalget «Alle poster» har også med ansatte som brukte det.',
    'Showing only the system {name}. The selection "All records" also has employees who used it.',
  ],
  everyone: ['Vis alle', 'Show everyone'],
  yes: ['ja', 'yes'],
  no: ['nei', 'no'],

  // A record
  time: ['Tidspunkt', 'Time'],
  who: ['Hvem', 'Who'],
  unit: ['Enhet', 'Unit'],
  person: ['Person', 'Person'],
  event: ['Hendelse', 'Event'],
  data: ['Opplysninger som ble gitt', 'Data that was given'],
  protection: ['Skjerming', 'Protection'],
  review: ['Gjennomgang', 'Review'],
  intact: ['Uendret', 'Intact'],
  recordId: ['Postens id', 'Id of the record'],
  record: ['Post i loggen', 'A record in the log'],
  employeeNumber: ['Den ansattes fødselsnummer', "The employee's identity number"],
  askedAs: ['Slått opp under nummeret', 'Asked for under the number'],
  system: ['System', 'System'],
  purpose: ['Oppgitt formål', 'Stated purpose'],
  decision: ['Saksreferanse', 'Case reference'],
  criteria: ['Søkt på', 'Searched by'],
  request: ['Forespørsel', 'Request'],
  networkAddress: ['IP-adresse', 'IP address'],
  nameless: ['Ansatt uten navn i loggen', 'An employee with no name in the log'],
  bySystem: ['Automatisk, fra systemet {name}', 'Automatic, from the system {name}'],
  byOperator: ['Driftsansvarlig ({name})', 'The operator ({name})'],
  unitNumber: ['Enhet med org.nr. {number}', 'Unit with organisation number {number}'],
  organisationNumber: ['Org.nr. {number}', 'Organisation number {number}'],
  refused: [
    'Forsøket ble avvist. Ingen opplysninger ble gitt.',
    'The attempt was refused. No data was given.',
  ],
  failed: ['Forsøket feilet. Ingen opplysninger ble gitt.', 'The attempt failed. No data was given.'],

  // Integrity
  integrity: ['Er loggen hel?', 'Is the log intact?'],
  allIntact: [
    'Postene på denne siden er kontrollert nå, og er uendret.',
    'The records on this page were checked just now, and are intact.',
  ],
  someBroken: [
    'Poster på denne siden som er endret, eller som ikke kan kontrolleres: {count}. Ikke stol på dem, og si fra til driftsansvarlig.',
    'Records on this page that have been changed, or cannot be checked: {count}. Do not rely on them, and tell the operator.',
  ],
  broken: ['Kan være endret', 'May have been changed'],
  verified: [
    'Hele loggen ble sist kontrollert {time}, uten brudd.',
    'The whole log was last verified {time}, and had no breaks.',
  ],
  verifiedBroken: [
    'Hele loggen ble sist kontrollert {time}, og hadde brudd. Poster kan mangle. Spør driftsansvarlig.',
    'The whole log was last verified {time}, and had breaks. Records may be missing. Ask the operator.',
  ],
  neverVerified: [
    'Hele loggen er ikke kontrollert ennå. Bare den kontrollen viser om poster er fjernet, så be driftsansvarlig om den.',
    'The whole log has not been verified yet. Only that shows whether records have been removed, so ask the operator for it.',
  ],
  pruned: [
    'Poster fra før {time} kan være slettet på grunn av alder.',
    'Records from before {time} may have been removed because of their age.',
  ],
  mayBeIncomplete: [
    'En kontroll av loggen har funnet feil, så poster kan mangle eller være endret.',
    'A check of the log has found faults, so records may be missing or changed.',
  ],
  behind: [
    'Loggen telles fortsatt opp, så de nyeste postene mangler her. Last siden på nytt om litt.',
    'The log is still being counted, so the newest records are missing here. Reload the page shortly.',
  ],

  // The patient's letter
  patientLead: [
    'Lag et brev som viser hvem som har slått opp en person, også under tidligere fødselsnummer eller D-nummer.',
    'Make a letter that shows who has looked a person up, also under their former identity numbers.',
  ],
  number: ['Fødselsnummer eller D-nummer', 'Identity number or D-number'],
  periodHint: [
    'La datoene stå tomme for å søke i hele loggen.',
    'Leave the dates empty to search the whole log.',
  ],
  makeLetter: ['Lag brev', 'Make the letter'],
  print: ['Skriv ut', 'Print'],
  searchExpired: [
    'Søket er utløpt, eller er ikke ditt. Skriv nummeret på nytt.',
    'The search has expired, or is not yours. Type the number again.',
  ],
  letterTitle: ['Oppslag på deg i Folkeregisteret', 'Look-ups of you in the population register'],
  period: ['Periode', 'Period'],
  madeOn: ['Dato', 'Date'],
  letterLead: [
    'Dette brevet viser når {organisation} har hentet opplysninger om deg fra Folkeregisteret gjennom sin oppslagstjeneste. Det viser ikke hvem som har lest pasientjournalen din, eller hva andre virksomheter har gjort. Klokkeslettene er norsk tid.',
    'This letter shows when {organisation} fetched data about you from the population register through its look-up service. It does not show who has read your health record, or what other organisations have done. Times are Norwegian time.',
  ],
  notFollowed: [
    'Folkeregisteret svarte ikke da brevet ble laget. Har du hatt et annet fødselsnummer eller D-nummer, kan oppslag under det mangle.',
    'The population register did not answer when this letter was made. If you have had another identity number, look-ups under it may be missing.',
  ],
  lookedUp: ['Du ble slått opp', 'You were looked up'],
  // Records can be left out, so it does not say that the log has none.
  noLookUps: [
    'Vi har ingen oppslag å vise deg for perioden.',
    'We have no look-ups to show you for the period.',
  ],
  mentioned: ['Du ble nevnt i et oppslag på en annen', 'You were named in a look-up of someone else'],
  mentionedLead: [
    'Her var det ikke du som ble slått opp. Av hensyn til den andre står det ikke hvem det var.',
    "Here it was not you who was looked up. For the other person's sake, the letter does not say who it was.",
  ],
  otherUse: ['Annen bruk av nummeret ditt', 'Other uses of your number'],
  what: ['Hva', 'What'],
  asRelative: ['Nevnt som slektning eller nærstående', 'Named as a relative or someone close'],
  asOther: ['Nevnt i opplysningene om en annen', "Named in someone else's data"],
  given: ['Gitt: {kinds}', 'Given: {kinds}'],
  kindsExplained: ['Hva opplysningene er', 'What the data is'],
  questions: [
    'Har du spørsmål om et oppslag, kan du ta kontakt med personvernombudet.',
    'If you have questions about a look-up, contact the privacy officer.',
  ],
  regards: ['Med hilsen', 'Yours sincerely'],
  officer: ['Personvernombud', 'Privacy officer'],
  leftOut: ['Utelatt fra brevet: {count}', 'Left out of the letter: {count}'],
  leftOutLead: [
    'Pasienten var med i svar som også gjaldt en skjermet person. Tid og sted kan røpe hvor den personen har vært. Ikke fortell pasienten om dette med mindre du vet at det er trygt, for eksempel fordi de to bor i skjul sammen. Listen blir ikke med på utskriften eller i filen.',
    'The patient came up in answers that were also about a protected person. The time and place could show where that person has been. Do not tell the patient of this unless you know that it is safe, for example because the two live in hiding together. The list is not printed, and is not in the file.',
  ],
  checkMentions: [
    'Brevet viser når pasienten var med i oppslag om andre, for eksempel som forelder. Loggen viser ikke alltid at noen i familien er skjermet. Tid og sted kan røpe hvor de har vært, så vurder dette før du sender brevet.',
    'The letter shows when the patient came up in look-ups of others, for example as a parent. The log does not always show that someone in the family is protected. The time and place could show where they have been, so consider this before you send the letter.',
  ],
  letterEmpty: [
    'Virksomhetens logg har ingenting om dette nummeret i perioden. Kontroller nummeret og datoene før du sender brevet.',
    "The organisation's log has nothing about this number in the period. Check the number and the dates before you send the letter.",
  ],

  // Lists of records
  reviewsLead: [
    'Oppslag på personer med fortrolig eller strengt fortrolig adresse. Åpne hvert av dem, og merk det som gjennomgått.',
    'Look-ups of persons with a confidential or strictly confidential address. Open each one, and mark it as reviewed.',
  ],
  recordsLead: ['Virksomhetens poster, med de nyeste først.', "The organisation's records, newest first."],
  all: ['Alle poster', 'All records'],
  unreviewed: ['Ikke gjennomgått', 'Not reviewed'],
  protected: ['Alle, også gjennomgåtte', 'All, also the reviewed'],
  left: ['{count} gjenstår', '{count} left'],
  manyLeft: ['over {count} gjenstår', 'more than {count} left'],
  nothingToReview: [
    'Ingen oppslag på skjermede personer venter på gjennomgang i denne perioden.',
    'No look-up of a protected person is waiting for review in this period.',
  ],
  noRecords: [
    'Loggen har ingen poster for dette utvalget og denne perioden.',
    'The log has no records for this selection and period.',
  ],
  reviewedBy: ['Gjennomgått {time} av {who}', 'Reviewed {time} by {who}'],
  reviewedByOwn: [
    'Gjennomgått {time} av {who} (eget oppslag)',
    'Reviewed {time} by {who} (their own look-up)',
  ],
  selfReviewed: ['Gjennomgått av seg selv', 'Self-reviewed'],
  ownLookUp: [
    'Dette oppslaget gjorde du selv, så det må gjennomgås av et annet personvernombud.',
    'You made this look-up yourself, so another privacy officer must review it.',
  ],
  reviewed: ['Gjennomgått', 'Reviewed'],
  note: ['Notat', 'Note'],
  noteHint: [
    'Skriv hva du undersøkte og kom fram til. Notatet blir en del av loggen, og kan ikke endres eller slettes. Ikke skriv adresser eller helseopplysninger.',
    'Write what you checked and what you found. The note becomes part of the log, and cannot be changed or deleted. Do not write addresses or health data.',
  ],
  noteMissing: ['Skriv et notat før du merker oppslaget.', 'Write a note before you mark the look-up.'],
  noteTooLong: ['Notatet kan ha høyst {most} tegn.', 'The note can have at most {most} characters.'],
  mark: ['Merk som gjennomgått', 'Mark as reviewed'],
  addNote: ['Legg til notat', 'Add a note'],
  marked: ['Oppslaget er merket som gjennomgått.', 'The look-up is marked as reviewed.'],
  nextToReview: ['Neste som ikke er gjennomgått', 'The next that is not reviewed'],
  backToReviews: ['Til listen', 'To the list'],
  sameDay: ['Alt fra samme bruker denne dagen', 'Everything from the same user that day'],
  reviewedRecord: ['Posten som ble gjennomgått', 'The record that was reviewed'],

  // What stands out
  notFindings: [
    'Dette er grunner til å se nærmere, ikke funn. Nattevakter, resepsjonister og vanlige skrivefeil gir også utslag.',
    'These are reasons to look, not findings. Night shifts, receptionists and ordinary typing errors show up here too.',
  ],
  volume: ['Oppslag', 'Look-ups'],
  night: ['Om natten', 'At night'],
  own: ['På seg selv', 'Of oneself'],
  misses: ['Bom og avslag', 'Misses and refusals'],
  place: ['Søk på sted', 'Searches by place'],
  standsOut: ['Skiller seg ut', 'Stands out'],
  day: ['Dag', 'Day'],
  perDay: ['Oppslag per dag', 'Look-ups per day'],
  chartKey: [
    'En trekant viser en dag der noe skiller seg ut. Tallene står i tabellen «Per dag».',
    'A triangle shows a day on which something stands out. The figures are in the table "By day".',
  ],
  byEmployee: ['Per ansatt og system', 'By employee and system'],
  byDay: ['Per dag', 'By day'],
  noActivity: [
    'Virksomheten har ingen oppslag eller avslag i denne perioden.',
    'The organisation has no look-ups or refusals in this period.',
  ],
  rules: ['Når skiller noe seg ut?', 'When does something stand out?'],
  volumeRule: [
    'Minst {least} på én dag, og minst {times} ganger så mange som vanlig for den ansatte selv, kollegene eller periodens dager. Hver person i et svar teller som ett.',
    "At least {least} in one day, and at least {times} times what is usual for the employee, their colleagues or the period's days. Each person in an answer counts as one.",
  ],
  nightRule: [
    'Hvert oppslag som en ansatt gjør mellom klokken {from} og {to}.',
    'Every look-up that an employee makes between {from}:00 and {to}:00.',
  ],
  ownRule: [
    'Hvert oppslag der den ansatte og personen har samme nummer.',
    'Every look-up in which the employee and the person have the same number.',
  ],
  missesRule: [
    'Minst {least} ukjente numre, søk uten treff og avslag fra samme bruker på én dag.',
    'At least {least} unknown numbers, searches without a match and refusals from one user in one day.',
  ],
  placeRule: [
    'Minst {least} søk med adresse, postnummer eller kommune fra samme bruker på én dag. Slik kan noen prøve å gjette hvor en person bor.',
    'At least {least} searches with an address, postal code or municipality from one user in one day. That is how someone could try to guess where a person lives.',
  ],

  // Errors
  reference: [
    'Trenger du hjelp, oppgi dette til driftsansvarlig: {reason}, {id}',
    'If you need help, give the operator this: {reason}, {id}',
  ],
  unsavedNote: [
    'Notatet ditt ble ikke lagret. Kopier det herfra:',
    'Your note was not stored. Copy it from here:',
  ],
  tryAgain: ['Prøv igjen', 'Try again'],
  toStart: ['Til forsiden', 'To the start page'],
} as const satisfies Record<string, Text>;

export type TextKey = keyof typeof TEXTS;

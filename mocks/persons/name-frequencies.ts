/** Names about as unevenly spread as in Norway: a few that very many have, and a long tail of rare ones. */
import { FAMILY_ENDINGS, GIVEN_NAMES, PATRONYMS, STEMS, words } from './word-lists.js';

/** Gives the name at a point from 0 up to 1. */
export type NameDraw = (point: number) => string;

/** The nth name has a weight of 1 / (n + 10) ** steepness, which is the Zipf–Mandelbrot law. */
function byRank(names: readonly string[], steepness: number): NameDraw {
  const distinct = [...new Set(names)];
  let total = 0;
  const ends = distinct.map((_, index) => (total += (index + 11) ** -steepness));
  return (point) => {
    let low = 0;
    let high = ends.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((ends[middle] ?? total) > point * total) high = middle;
      else low = middle + 1;
    }
    return distinct[low] ?? '';
  };
}

function joined(starts: readonly string[], endings: readonly string[]): string[] {
  return endings.flatMap((ending) => starts.map((start) => start + ending));
}

const OLD_STARTS = words(
  'Al Arn As Berg Ey Frid Gud Gunn Hall Her Ing Jor Magn Ragn Sig Stein Sve Tor Val Vig',
);

const WOMEN = [
  ...GIVEN_NAMES.kvinne,
  ...words(`
    Karin Hege Ann Else Mona Marie Aud Monica Julie Kristine Turid Laila Reidun Stine Helene Jorunn Sissel Mari
    Line Lene Mette Grethe Trine Unni Malin Grete Thea Gunn Emilie May Ruth Lise Eli Kirsten Anette Cecilie Tonje
    Irene Britt Ingeborg Martine Siri Linn Karoline Andrea Sigrid Torill Lisbeth Caroline Synnøve Victoria Maja
    Vilde Berte Janne Merete Hanna Amalie Tuva Ingunn Mia Gro Lena Katrine Charlotte Therese Siv Rita Sunniva
    Frida Guro Kjersti Gry Helga Oda Vigdis Sandra Veronica Birgit Kari-Anne Eline Selma Hedda Live Aurora Jenny
    Margrethe Isabella Beate Elise Johanne Kaja Lillian Rebekka Renate Signe Sølvi Torunn Vibeke Yvonne Ågot`),
  ...joined(OLD_STARTS, words('bjørg borg dis frid gerd gunn hild laug run vor')),
];
const MEN = [
  ...GIVEN_NAMES.mann,
  ...words(`
    Alexander Henrik Espen Eirik Fredrik Gunnar Rolf Leif Nils Øyvind Helge Einar Steinar Jonas Jørgen Kenneth
    Frode Egil Arild Mathias Sindre Stein Dag Kristoffer Roger Karl Johan Petter Kåre Stig Sverre Frank Robert
    Ivar Vidar Simen Marcus Tobias Even Eivind Roar Sebastian Michael Håvard Adrian Kim William Oskar Elias Aksel
    Asbjørn Erlend Vegard Sigurd Oliver Joakim David Peder Benjamin Finn Alf Jens Gaute Trygve Sondre Nikolai
    Filip Ove Henning Rasmus Ludvig Herman Isak Jostein Atle Audun Bård Birger Edvard Halvor Ørjan Yngve Åge`),
  ...joined(OLD_STARTS, words('ar bjørn finn geir kjell leif mund stein ulf vald')),
];

const FARMS = joined(STEMS, FAMILY_ENDINGS);
const FAMILIES = [
  ...PATRONYMS.filter((name) => name.endsWith('sen')),
  ...words(`
    Berg Haugen Hagen Johannessen Andreassen Dahl Henriksen Lund Moen Gundersen Iversen Strand Solberg Svendsen
    Eide Knutsen Martinsen Paulsen Bakken Kristoffersen Mathisen Lie Amundsen Rasmussen Ali Lunde Solheim Berge
    Moe Nygård Bakke Fredriksen Holm Lien Hauge Andresen Nielsen Knudsen Evensen Aas Myhre Hanssen Thomassen
    Sivertsen Simonsen Danielsen Berntsen Sandvik Rønning Arnesen Antonsen Næss Vik Ellingsen Thorsen Edvardsen
    Birkeland Isaksen Gulbrandsen Ruud Aasen Strøm Myklebust Tangen Ødegård Eliassen Helland Bøe Jenssen Aune
    Mikkelsen Tveit Abrahamsen Brekke Madsen Wold Schmidt Zachariassen Philipsen`),
  ...PATRONYMS,
  ...FARMS,
  ...joined(
    STEMS,
    FARMS.map((farm) => farm.toLowerCase()),
  ),
];

/** The commonest given name has about 3% of its sex, and the commonest family name about 1% of everyone. */
export const COMMON_NAMES = {
  kvinne: byRank(WOMEN, 1.1),
  mann: byRank(MEN, 1.1),
  family: byRank(FAMILIES, 0.95),
};

/** Names with letters that a Norwegian keyboard lacks, each language with its citizenship. */
export const FOREIGN_NAMES = [
  {
    citizenship: 'POL',
    kvinne: words('Małgorzata Katarzyna Agnieszka Elżbieta Bożena Barbara Grażyna Joanna Józefa Magdalena'),
    mann: words('Łukasz Paweł Michał Krzysztof Tomasz Rafał Mirosław Jakub Józef Przemysław'),
    family: joined(
      words('Wiśni Dąbr Kozł Jabł Żuk Król Sokoł Gór Piątk Wróbl Laśk Ziółk Kamień Mał Sęk'),
      words('owski ewski ak czyk owicz iński'),
    ),
  },
  {
    citizenship: 'LTU',
    kvinne: words('Rūta Eglė Živilė Gintarė Aušra Dovilė Jūratė Ieva Miglė Laima'),
    mann: words('Žilvinas Šarūnas Kęstutis Mindaugas Artūras Darius Vytautas Česlovas Tomas Arūnas'),
    family: joined(
      words('Žuk Kazl Šimk Stank Petr Balč Jank Butk Vaič Mišk Rimš Čern'),
      words('auskas evičius ūnas aitis onis ėnas'),
    ),
  },
  {
    citizenship: 'SWE',
    kvinne: words('Åsa Linnéa Märta Görel Ebba Malin Désirée Ylva Cecilia Annika'),
    mann: words('Björn Göran Sören Jörgen Måns Pär Örjan Mikael Joakim André'),
    family: joined(
      words('Sjö Söder Öst Ström Lind Häll Lönn Bäck Näs Ek Grön Löf'),
      words('berg ström qvist gren lund man blad stedt'),
    ),
  },
  {
    citizenship: 'TUR',
    kvinne: words('Ayşe Özlem Gül Şule Büşra Tuğba Zeynep Hülya Çiğdem Elif'),
    mann: words('Ömer Hüseyin Gökhan Çağlar Uğur Şahin Mehmet Barış Özgür Emre'),
    family: joined(
      words('Öz Gül Yıl Çelik Doğ Kara Şen Gün Kılıç Ak Türk Çam'),
      words('türk demir kaya oğlu dağ taş soy han'),
    ),
  },
  {
    citizenship: 'NOR',
    kvinne: words('Máret Elle Ristin Sárá Biret Áile Láilá Márjá Gáren Iŋgá'),
    mann: words('Ánte Máhtte Niillas Áilu Mihkkal Jovnna Sámmol Áslat Piera Lásse'),
    family: joined(
      words('Čáhce Guov Juok Bál Máze Šuoš Njár Gáis Ráš Sieđ Vuol Dál'),
      words('jávri várri johka njárga vuopmi gieddi'),
    ),
  },
];

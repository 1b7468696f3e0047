// The name of a request: its method, its host, and the parts of its path that are no values.
import { ANY_PART, MOST_WORDS } from "../../runtime/model/io-paths.ts";

/** Up to three words, as in `orders`, `order-items` or `getUser`. Most random tokens have a digit, or six consonants in a row. */
const WORDS = /^(?=.{1,24}$)(?!.*[b-df-hj-np-tv-xz]{6})_?[A-Za-z][a-z]{0,15}(?:[-_][a-z]{1,15}|[A-Z][a-z]{1,15}){0,2}$/;
const VERSION = /^v\d{1,2}(?:\.\d{1,2}){0,2}(?:(?:alpha|beta)\d?)?$/;
const NO_VALUE = new RegExp(`${WORDS.source}|${VERSION.source}`);
const METHOD = /^[A-Z-]{1,12}$/;
const HOST = /^[\w.:[\]-]{1,100}$/;
/** A request to a proxy has a whole URL, which may hold credentials. */
const PATH = /^(?:[a-z]+:\/\/[^/?#]*)?(\/[^?#]*)?/i;

const MOST_PARTS = 12;
/** Of all paths together. Past this, each new word is `*`. */
const MOST_PLACES = 10_000;

/** What has stood at one place in a path, each with the next place. */
class Place extends Map<string, Place> {
  words = 0;
}

export class RequestNames {
  private readonly hosts = new Place();
  private places = 0;

  /** `host` is empty for a request that the program answers. */
  nameOf(method: string, host: string, target: string): string {
    const shownHost = host === "" || HOST.test(host) ? host : ANY_PART;
    const parts = (PATH.exec(target)?.[1] ?? "/").split("/", MOST_PARTS + 1).slice(1);
    let name = `${METHOD.test(method) ? method : ANY_PART} ${shownHost}`;
    let place = this.after(this.hosts, shownHost);
    for (const part of parts) {
      // One word more than the limit gets a row, which tells `withPathsFolded` to add all their rows up.
      const isKept =
        place.words <= MOST_WORDS && (place.has(part) || (this.places < MOST_PLACES && NO_VALUE.test(part)));
      const shown = part === "" || isKept ? part : ANY_PART;
      name += `/${shown}`;
      place = this.after(place, shown);
    }
    return name;
  }

  private after(place: Place, part: string): Place {
    const known = place.get(part);
    if (known || this.places === MOST_PLACES) return known ?? new Place();
    const added = new Place();
    this.places++;
    if (part !== "" && part !== ANY_PART) place.words++;
    place.set([...part].join(""), added); // A slice would keep the whole path alive.
    return added;
  }
}

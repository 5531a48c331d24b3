// Keeps secrets out of recordings. One that a variable holds becomes a reference to that variable.
// Any other is found by its field's name, and gets a stand-in, which is all that the code sees of a
// response. So a recording behaves as its replay will, and no test can save the real value.
import { orUndefined } from "../../../shared/base/errors.ts";
import { ANY_VALUE } from "../../../shared/protocol/http.ts";
import { revealSecrets, secretHider, SPELLINGS } from "../../../shared/secrets/references.ts";

const SECRET_FIELD =
  /(token|secret|passw(or)?d|passphrase|credentials?|signature|authorization|cookie|session.?id|(api|access|private|secret|subscription).?key)$|^(key|sig|auth|jwt|pwd|pass)$/i;
/** These only say where a listing goes on. */
const CURSOR_FIELD = /(next|prev|page|continuation|sync).?(page.?)?token$/i;
/** A name and its value in JSON, in a query or a form, in XML, and in a multipart body. */
const FIELDS = [
  /("([\w.-]+)"\s*:\s*")((?:[^"\\]|\\.)+)/g,
  /((?:^|[?&#])([\w.%[\]-]+)=)([^&#\s"<]+)/g,
  /(<(?!secret:)([\w:.-]+)>)([^<]+)/g,
  /(; name="([^"]+)"\r\n\r\n)([^\r]+)/g,
];
const JWT = /\beyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]*/g;
/** A shorter secret is replaced only in its field, since it may be an ordinary word elsewhere. */
const MIN_LENGTH = 8;
const HIDDEN = /<secret:[^>]+>|redacted-(\d+|any)/;

/** The secrets that one file's requests and responses have held. */
export class Credentials {
  readonly #keep: string[];
  /** Each secret. The stand-in of the first is `redacted-1`. */
  readonly #secrets: string[] = [];
  #hideVariables = secretHider();

  /** `keep` names the fields and headers that are not secret. */
  constructor(keep: unknown[]) {
    this.#keep = keep.map((name) => String(name).toLowerCase());
  }

  /** Notes the secrets in a request's headers, which a response may echo. */
  beginRequest(headers: string[][]): void {
    this.#hideVariables = secretHider();
    for (const [name, value] of headers) {
      const cookies = name === "cookie" ? value.split(/; */) : [value];
      for (const each of cookies) this.hideHeader(name, each);
    }
  }

  hideHeader(name: string, value: string): string {
    const hidden = this.hide(value);
    if (!this.#isSecretField(name, hidden)) return hidden;
    const pattern = name.endsWith("cookie") ? /^([^=]*=)([^;]+)/ : /^(\w+ )?(.+)/;
    return hidden.replace(pattern, (_, start = "", secret) => start + this.#standIn(secret));
  }

  /**
   * A secret that the code itself supplies may be another in CI, so any value is to match it. A
   * stand-in that came from a response stays, and has to match.
   */
  hideInRequest(text: string): string {
    return this.hide(text, (secret) => this.#standIn(secret) === secret ? secret : ANY_VALUE);
  }

  hide(text: string, standIn = this.#standIn): string {
    const kept: string[] = [];
    text = this.#hideVariables(text);
    FIELDS.forEach((pattern, kind) => {
      text = text.replace(pattern, (whole, start, name, value) => {
        if (this.#keep.includes(name.toLowerCase())) kept.push(value);
        if (!this.#isSecretField(name, value)) return whole;
        const decode = [() => JSON.parse(`"${value}"`), () => decodeURIComponent(value)][kind];
        return start + standIn(decode && orUndefined(decode) || value);
      });
    });
    text = text.replace(JWT, (token) => kept.includes(token) ? token : standIn(token));
    return this.hideKnown(text, standIn);
  }

  /** Replaces the secrets that have a stand-in, wherever they occur. */
  hideKnown(text: string, standIn = this.#standIn): string {
    for (const secret of this.#secrets.filter(({ length }) => length >= MIN_LENGTH)) {
      for (const spell of Object.values(SPELLINGS)) {
        text = text.replaceAll(spell(secret), standIn(secret));
      }
    }
    return text;
  }

  /** Puts the real secrets, in one of the `SPELLINGS`, into a text that goes out to the server. */
  restore(text: string, spelling = ""): string {
    return text.replace(/redacted-(\d+)/g, (standIn, number) => {
      const secret = this.#secrets[number - 1];
      return secret === undefined ? standIn : SPELLINGS[spelling](secret);
    });
  }

  #isSecretField(name: string, value: string): boolean {
    if (this.#keep.includes(name.toLowerCase()) || CURSOR_FIELD.test(name)) return false;
    // A field called `key` more often holds an id.
    if (/^key$/i.test(name) && !/^(?=.*\d)[\w-]{20,}$/.test(value)) return false;
    return SECRET_FIELD.test(name.replace(/(]|%5D)$/i, ""));
  }

  readonly #standIn = (secret: string): string => {
    if (HIDDEN.test(secret)) return secret;
    if (!this.#secrets.includes(secret)) this.#secrets.push(secret);
    return `redacted-${this.#secrets.indexOf(secret) + 1}`;
  };
}

/** Puts the variables' values into a recorded text. One that is not set stays a reference. */
export function revealVariables(text: string): string {
  return orUndefined(() => revealSecrets(text)) ?? text;
}

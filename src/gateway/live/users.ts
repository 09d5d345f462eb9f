import { createHash } from "node:crypto";
import type { Clock } from "../../base/clock";
import type { Caller } from "../http-methods";
import { Refusal } from "../refusal";
import type { LiveSettings } from "./options";
import { RateLimit } from "./rate-limit";

/** A caller that has been let in. Its key and its address are hashed, since the journal keeps them. */
export interface AppClient {
  ip: string;
  apiKey?: string;
}

/** Who may submit operations, and how often. A user is an API key, or with none both a signer and an IP address. */
export class Users {
  readonly #keys: Set<string>;
  readonly #byAddress: RateLimit;
  readonly #byUser: RateLimit;

  constructor({ apiKeys, ratePerAddress, ratePerUser }: LiveSettings["policy"], clock: Clock) {
    this.#keys = new Set(apiKeys.map((key) => tag("key", key)));
    this.#byAddress = new RateLimit(ratePerAddress, clock);
    this.#byUser = new RateLimit(ratePerUser, clock);
  }

  /** Counts a request against its IP address, and checks its API key. */
  admit({ ip, apiKey }: Caller): AppClient {
    const client = { ip: tag("ip", ip) };
    if (!this.#byAddress.take(client.ip)) throw tooOften("IP address", this.#byAddress);
    if (this.#keys.size === 0) return client;
    // Hashes are compared, so the time that it takes tells nothing of a key.
    const key = tag("key", apiKey ?? "");
    if (this.#keys.has(key)) return { ...client, apiKey: key };
    throw new Refusal({
      code: "Unauthorized",
      cause: apiKey === undefined ? "The request has no API key." : "The request's API key is not known.",
      remedy: "Send one as Authorization: Bearer KEY, as X-API-Key, or in the URL as ?apiKey=KEY.",
    });
  }

  /** Refuses a user that has had its operations for now. It counts nothing, since anyone can claim to be a signer. */
  assertRate({ apiKey }: AppClient, signer: string): void {
    if (!this.#byUser.allows(apiKey ?? signer)) throw tooOften(apiKey ? "API key" : "signer", this.#byUser);
  }

  /** Counts an operation against its user. `signer` is left out if nothing proves that it signed. */
  count(client: AppClient, signer?: string): void {
    const user = client.apiKey ?? signer;
    if (user && !this.#byUser.take(user)) this.assertRate(client, user);
  }
}

/** Those whose shares of the gas budget an operation draws on. */
export function payersOf({ apiKey, ip }: AppClient, signer: string): string[] {
  return apiKey ? [apiKey] : [signer, ip];
}

function tag(kind: string, secret: string): string {
  return `${kind}:${createHash("sha256").update(secret).digest("hex").slice(0, 32)}`;
}

function tooOften(who: string, { perMinute }: RateLimit): Refusal {
  const cause = `This ${who} is over its rate limit of ${perMinute} a minute.`;
  return new Refusal({ code: "RateLimited", cause, remedy: "Wait, and send it again." }, "LIMIT_EXCEEDED");
}

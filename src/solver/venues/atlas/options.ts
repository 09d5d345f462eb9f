import { isAddress } from "ethers";
import { z } from "zod";
import { AtlasError } from "../../../protocol/errors";
import type { AtlasClient } from "../../../sdk";
import type { AtlasVenueOptions, Bidder } from "./types";

// Node.js runs a longer timer at once.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const whole = (fallback: number): z.ZodDefault<z.ZodInt> => {
  const error = `must be a whole number from 1 to ${LONGEST_TIMER_MS}`;
  return z.int({ error }).min(1, { error }).max(LONGEST_TIMER_MS, { error }).default(fallback);
};
const address = z.custom<string>(isAddress, { error: "must be an address, with a right checksum or none" });
const signer = z.custom<Bidder["signer"]>(
  (value) => typeof (value as Bidder["signer"] | undefined)?.signTypedData === "function",
  { error: "must be an ethers signer" },
);

const schema = z.strictObject({
  url: z.url({ protocol: /^wss?$/, error: "must be a ws:// or wss:// URL" }).refine((url) => !url.includes("#"), {
    error: "must have no fragment",
  }),
  client: z.custom<AtlasClient>((value) => (value as AtlasClient | undefined)?.domain !== undefined, {
    error: "must be what await connectAtlas(provider) gives",
  }),
  modules: z.array(address, { error: "must be a list of addresses" }).min(1, { error: "must name a module" }),
  bidders: z
    .array(z.strictObject({ signer, contract: address }), { error: "must be a list of { signer, contract }" })
    .min(1, { error: "must hold a bidder" }),
  name: z.string({ error: "must be text" }).default("atlas"),
  auctionMs: whole(2_000),
  openBidsPerSigner: whole(1),
  resultsUrl: z.url({ protocol: /^https?$/, error: "must be an http:// or https:// URL" }).optional(),
  pingMs: whole(5_000),
  pollMs: whole(500),
  outcomeMs: whole(120_000),
});

/** The options, with their defaults filled in. */
export type Settings = Required<z.output<typeof schema>>;

/** Checks the options. No message repeats a value, which may be a key. */
export function readOptions(options: AtlasVenueOptions): Settings {
  const { data, error } = schema.safeParse(options);
  if (data) return { ...data, resultsUrl: data.resultsUrl ?? data.url.replace(/^ws/i, "http") };
  const problems = error.issues.map(({ path, message }) => `${path.join(".") || "options"}: ${message}`);
  const remedy = "Pass at least { url, client, modules, bidders: [{ signer, contract }] }.";
  throw new AtlasError("INVALID_CONFIG", `atlasVenue cannot use its options. ${problems.join("; ")}.`, remedy);
}

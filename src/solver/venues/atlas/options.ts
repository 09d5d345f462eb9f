import { z } from "zod";
import type { AtlasClient } from "../../../adapters/ethers/client";
import { address, httpUrl, milliseconds, readOptions, withMethods } from "../../../base/options";
import type { AtlasVenueOptions, Bidder } from "./types";

const signer = withMethods<Bidder["signer"]>("an ethers signer", "getAddress", "signTypedData");

const OPTIONS = z.strictObject({
  url: z
    .url({ protocol: /^wss?$/, error: "Expected a ws:// or wss:// URL" })
    .refine((url) => !url.includes("#"), "Expected no fragment"),
  client: z.custom<AtlasClient>(
    (value) => (value as AtlasClient | undefined)?.domain !== undefined,
    "Expected what await connectAtlas(provider) gives",
  ),
  modules: z.array(address).min(1),
  bidders: z.array(z.strictObject({ signer, contract: address })).min(1),
  name: z.string().default("atlas"),
  auctionMs: milliseconds.default(2_000),
  openBidsPerSigner: z.int().positive().default(1),
  shareTwins: z.boolean().default(true),
  simulateHints: z.boolean().default(true),
  resultsUrl: httpUrl.optional(),
  pingMs: milliseconds.default(5_000),
  pollMs: milliseconds.default(500),
  outcomeMs: milliseconds.default(120_000),
});

/** The options, with their defaults filled in. */
export type AtlasVenueSettings = Required<z.output<typeof OPTIONS>>;

/** The options, checked and with their defaults. */
export function settingsOf(options: AtlasVenueOptions): AtlasVenueSettings {
  const settings = readOptions(OPTIONS, options, "atlasVenue");
  return { ...settings, resultsUrl: settings.resultsUrl ?? settings.url.replace(/^ws/i, "http") };
}

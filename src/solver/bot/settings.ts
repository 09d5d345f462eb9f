import type { Wallet } from "ethers";
import { httpUrl, integer } from "../../base/input";
import type { EngineOptions } from "../options";
import { parseWallet } from "../venues/atlas/environment";
import type { MevShareVenueOptions } from "../venues/mev-share/venue";
import type { BotEnv } from "./env";
import type { UpkeepSettings } from "./upkeep";

const MILLI = 10n ** 15n;
const PORT = integer(0, 65_535);

/** What every bot reads from its variables, beside the venue's. */
export interface BotSettings {
  engine: Pick<EngineOptions, "metrics" | "maxDailyLoss"> & {
    send: boolean;
    journal: string;
    books: string;
    killFile: string;
  };
  upkeep: UpkeepSettings;
  /** Set for a bot that bids on MEV-Share, and not on Atlas. */
  mevShare?: Pick<MevShareVenueOptions, "streamUrl" | "relayUrl" | "authSigner">;
  /** Whether it takes what is open to all. */
  direct: boolean;
}

/** The settings of the bot of this name. Its files lie beside its journal. */
export function readBotSettings(env: BotEnv, name: string): BotSettings {
  const text = (variable: string, fallback: string): string => env.custom(variable, "a path", (path) => path, fallback);
  const flag = (variable: string, fallback: boolean): boolean =>
    env.custom(
      variable,
      "true or false",
      (word) => (/^(true|false)$/i.test(word) ? /true/i.test(word) : undefined),
      fallback,
    );
  const url = (variable: string): string | undefined =>
    env.has(variable) ? env.custom(variable, "an http:// or https:// URL", (word) => httpUrl.read(word)) : undefined;
  const send = flag("SEND", false);
  const journal = text("JOURNAL", `bots/${name}.journal`);
  const stem = journal.replace(/\.journal$/, "");
  const port = env.custom<number | "off" | "any">(
    "METRICS_PORT",
    "a port, or off",
    (word) => (/^off$/i.test(word) ? "off" : PORT.read(/^\d+$/.test(word) && Number(word))),
    "any",
  );
  const host = env.custom("METRICS_HOST", "an address to listen on", (word) => word, "127.0.0.1");
  const [streamUrl, relayUrl] = [url("MEV_SHARE_URL"), url("RELAY_URL")];
  const relayKey = (): Wallet =>
    env.custom("RELAY_KEY", "a private key with no funds, which signs bundles", parseWallet);
  return {
    mevShare: streamUrl === undefined ? undefined : { streamUrl, relayUrl, authSigner: relayKey() },
    direct: flag("DIRECT", true),
    engine: {
      send,
      journal,
      // A dry run may go on beside the bot that sends, and a file has one writer.
      books: text("BOOKS", `${stem}${send ? "" : ".dry-run"}.books.jsonl`),
      killFile: text("KILL_FILE", `${stem}.stop`),
      maxDailyLoss: env.ether("MAX_DAILY_LOSS", 50n * MILLI),
      metrics: port !== "off" && { host, ...(port === "any" ? { anyPortIfTaken: true } : { port }) },
    },
    upkeep: { bondTarget: env.ether("BOND_TARGET", 100n * MILLI), sweepAbove: env.ether("SWEEP_ABOVE", 500n * MILLI) },
  };
}

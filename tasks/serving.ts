// What the tasks that run a server share.
import { typedInteger } from "../src/base/amounts";
import { AtlasError } from "../src/base/errors";
import { check, integer } from "../src/base/input";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Waits for Ctrl-C or SIGTERM, and then closes what is running. */
export async function closeOnSignal(running: { close(): Promise<void> }): Promise<void> {
  let stop!: () => void;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  await stopped;
  // npx passes on the Ctrl-C that the terminal has already sent, so the listeners stay until the end.
  await running.close();
  for (const signal of STOP_SIGNALS) process.off(signal, stop);
}

/** The value of an option that is a port. */
export function readPort(given: string, option: string): number {
  return readWhole(given, 0, 65_535, "a port", option);
}

/** The value of `--auction-ms`. */
export async function readAuctionMs(given: string | undefined): Promise<number | undefined> {
  if (given === undefined) return undefined;
  const { MAX_AUCTION_MS } = await import("../src/gateway");
  return readWhole(given, 1, MAX_AUCTION_MS, "the length of an auction, in milliseconds", "--auction-ms");
}

/** The value of `--hostname`. */
export function readHostname(given: string): string {
  // An empty name, as from an unset variable, would mean every interface.
  if (/^[\w.:%-]+$/.test(given.trim())) return given.trim();
  const remedy = "Give an address such as 127.0.0.1, with no scheme, or leave it out.";
  throw new AtlasError("INVALID_ARGUMENT", "--hostname is not a host name.", remedy);
}

function readWhole(given: string, min: number, max: number, expected: string, option: string): number {
  const number = typedInteger.read(String(given));
  const rule = { ...integer(min, max), expected, remedy: `Give a number from ${min} to ${max}.` };
  return check(rule, number === undefined ? undefined : Number(number), option);
}

import type { AuctioneerOptions } from "../src/gateway/live";
import { typedAmount } from "../src/base/amounts";
import { AtlasError } from "../src/base/errors";
import { check, httpUrl, object } from "../src/base/input";
import { echo } from "../src/base/text";
import type { AuctioneerArguments } from "./auctioneer";
import { readAuctionMs, readHostname, readPort } from "./serving";

/** What the task finds for itself, in the network and the record. */
const OWN = ["rpc", "modules", "auctioneer", "bundlers", "drainOnSigterm"] as const;

/** The options of `createAuctioneer` that the command line, its file and the environment give. */
export type TaskOptions = Omit<AuctioneerOptions, (typeof OWN)[number]>;

/** Reads them. The command line wins over the file. */
export async function readTaskOptions(args: AuctioneerArguments): Promise<TaskOptions> {
  const file = args.options === undefined ? {} : await readOptionsFile(args.options);
  const { ATLAS_API_KEYS, ATLAS_PRIVATE_RPC } = process.env;
  const privateRpc = args.privateRpc ?? ATLAS_PRIVATE_RPC;
  const apiKeys = ATLAS_API_KEYS === undefined ? undefined : listIn(ATLAS_API_KEYS, "ATLAS_API_KEYS");
  return over(file, {
    port: args.port === undefined ? undefined : readPort(args.port, "--port"),
    host: args.hostname === undefined ? undefined : readHostname(args.hostname),
    origins: args.origins === undefined ? undefined : listIn(args.origins, "--origins"),
    dryRun: args.dryRun || undefined,
    policy: over(check(object, file.policy ?? {}, "policy"), {
      apiKeys,
      auctionMs: await readAuctionMs(args.auctionMs),
      gasBudgetPerHour: args.gasBudget === undefined ? undefined : check(typedAmount, args.gasBudget, "--gas-budget"),
    }),
    bundling: over(check(object, file.bundling ?? {}, "bundling"), {
      privateRpc: privateRpc === undefined ? undefined : check(httpUrl, privateRpc.trim(), "The private RPC"),
    }),
  });
}

/** The words of a list with commas. An empty one is refused, since it comes from a variable that was not set. */
export function listIn(text: string, name: string): string[] {
  const words = text.split(/[\s,]+/).filter(Boolean);
  if (words.length > 0) return words;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `${name} is empty.`,
    "Give one or more, with commas between them, or leave it out.",
  );
}

async function readOptionsFile(file: string): Promise<Record<string, unknown>> {
  const [{ readText }, { parseJson }] = await Promise.all([import("../src/base/files"), import("../src/base/json")]);
  let given: unknown;
  try {
    given = parseJson(readText(file, 2 ** 20));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const summary = `The file of --options, ${echo(file)}, cannot be read: ${code ?? message}.`;
    throw new AtlasError(
      "INVALID_ARGUMENT",
      summary,
      "Give the path of a JSON file. docs/auctioneer.md lists the options.",
    );
  }
  const options = check(object, given, "The file of --options");
  const own = OWN.find((name) => name in options);
  if (own === undefined) return options;
  const remedy = "Take it out. The task uses the network's URL and accounts, and the modules that you name.";
  throw new AtlasError("INVALID_ARGUMENT", `The file of --options sets ${own}.`, remedy);
}

function over(base: object, changes: object): object {
  return { ...base, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) };
}

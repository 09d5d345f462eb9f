// `--check`: looks at all that a bot needs, sends nothing, and goes on past each fault that it can.
import { accessSync, constants, existsSync } from "node:fs";
import path from "node:path";
import { formatAmount } from "../../base/amounts";
import { isAtlasError } from "../../base/errors";
import { getBalance } from "../../chain/reads";
import { getBond } from "../../core/actions/bonds";
import { readAddress } from "../../core/read";
import { createLog } from "../../service/log";
import { Secrets } from "../../service/secrets";
import { assertDirectTurns } from "../kit/direct-turn";
import { isSet, type Variables } from "../kit/variables";
import { resolveBidders } from "../venues/atlas/bidders";
import { atlasVariableErrors } from "../venues/atlas/environment";
import { gatewayProblems } from "../venues/atlas/gateway-check";
import { readTerms } from "../venues/atlas/terms";
import type { AtlasVenueOptions, Bidder } from "../venues/atlas/types";
import { streamProblem } from "../venues/mev-share/stream";
import { createBot } from "./context";
import type { BotConfig, BotDefinition } from "./definition";
import { type BotEnv, botEnv } from "./env";
import { type BotSettings, readBotSettings } from "./settings";
import { readUpkeep } from "./upkeep";
import { connectBot } from "./venues";

/** One line of a check. `missing`: the bot would not start, or could not win. */
export interface SetUpFinding {
  level: "ok" | "warning" | "missing";
  subject: string;
  text: string;
}

type Note = (level: SetUpFinding["level"], subject: string, text: string) => void;

/** Checks a bot's whole set-up, and tells `onFinding` as it goes. */
export async function checkBot<Config extends BotConfig>(
  definition: BotDefinition<Config>,
  env: Variables,
  onFinding: (finding: SetUpFinding) => void,
): Promise<void> {
  let secrets = new Secrets([]);
  const note: Note = (level, subject, text) => onFinding({ level, subject, text });
  const fail = (subject: string, error: unknown): undefined =>
    void note("missing", subject, isAtlasError(error) ? `${error.summary} ${error.remedy}` : secrets.text(error));
  const attempt = async <Value>(
    subject: string,
    good: string,
    work: () => Promise<Value>,
  ): Promise<Value | undefined> => {
    try {
      const value = await work();
      note("ok", subject, good);
      return value;
    } catch (error) {
      return fail(subject, error);
    }
  };

  const venueErrors = atlasVariableErrors(env, !isSet(env, "MEV_SHARE_URL"));
  const [config, configErrors] = readAll(env, (reader) => definition.readConfig(reader));
  const [settings, settingErrors] = readAll(env, (reader) => readBotSettings(reader, definition.name));
  for (const error of [...venueErrors, ...configErrors, ...settingErrors]) fail("settings", error);
  if (settings) checkFiles(settings, note);
  if (venueErrors.length > 0 || !settings) return;

  const options = await attempt("node", "It answers.", () => connectBot(env, settings));
  if (!options) return;
  const { client, modules, bidders } = options;
  secrets = new Secrets(client.rpc.urls, config?.engine?.secrets);
  if (!settings.mevShare) await attempt("modules", "Each is a module of that Atlas.", () => readTerms(client, modules));
  await checkFeed(options, settings, note);

  const stop = new AbortController();
  const deps = { env: botEnv(env), log: createLog(secrets, false), signal: stop.signal };
  const bot = await attempt("solvers", "Each is a solver.", () => createBot(options, deps));
  for (const bidder of settings.mevShare ? [] : bidders) {
    const address = await bidder.signer.getAddress();
    const subject = `key ${address}`;
    if (!(await attempt(subject, "Its solver takes its bids.", () => resolveBidders(client, [bidder])))) continue;
    if (bot) await checkFunds(options, bidder, { address, weth: bot.weth, settings, note });
  }
  const parts =
    bot && config && (await attempt("strategy", "Its markets can be read.", () => definition.setUp(bot, config)));
  if (settings.mevShare || (settings.direct && parts?.opportunity)) {
    const [{ signer, contract }] = bidders;
    const key = await signer.getAddress();
    await attempt("direct turns", "The solver takes them.", () => assertDirectTurns(client.rpc, contract, key));
    const text = `${key} sends them, and has no ether for gas. Send it a little.`;
    if ((await getBalance(client.rpc, key)) === 0n)
      note(settings.mevShare ? "missing" : "warning", "direct turns", text);
  }
  stop.abort();
}

/** Reads settings with a reader that notes each wrong variable, where the usual one stops at the first. */
function readAll<Value>(env: Variables, read: (reader: BotEnv) => Value): [Value | undefined, unknown[]] {
  const errors: unknown[] = [];
  const tolerant = Object.entries(botEnv(env)).map(([name, method]: [string, (...args: unknown[]) => unknown]) => [
    name,
    (...args: unknown[]) => {
      try {
        return method(...args);
      } catch (error) {
        return void errors.push(error);
      }
    },
  ]);
  try {
    const value = read(Object.fromEntries(tolerant) as BotEnv);
    return [errors.length === 0 ? value : undefined, errors];
  } catch (error) {
    return [undefined, errors.length > 0 ? errors : [error]];
  }
}

async function checkFeed(options: AtlasVenueOptions, { mevShare }: BotSettings, note: Note): Promise<void> {
  if (mevShare) {
    const problem = await streamProblem(options.url, options.client.rpc.clock);
    return problem ? note("missing", "stream", `${problem} Check MEV_SHARE_URL.`) : note("ok", "stream", "It is open.");
  }
  const { feed, results } = await gatewayProblems(options);
  if (feed) note("missing", "gateway", `${feed} Check GATEWAY_URL.`);
  else note("ok", "gateway", "It takes a subscription.");
  if (results) note("warning", "results", `${results} Set RESULTS_URL, or dropped bids end late.`);
  else note("ok", "results", "The result query is answered.");
}

function checkFiles({ engine: { send, journal, books, killFile } }: BotSettings, note: Note): void {
  for (const [subject, file] of Object.entries({ journal, books })) {
    let nearest = path.resolve(file);
    while (!existsSync(nearest)) nearest = path.dirname(nearest);
    try {
      accessSync(nearest, constants.W_OK);
      note("ok", subject, `${file} can be written.`);
    } catch {
      note("missing", subject, `${file} cannot be written. Give ${subject.toUpperCase()} another path.`);
    }
  }
  if (existsSync(killFile)) note("missing", "kill file", `${killFile} exists, so nothing is sent. Delete it.`);
  if (!send) note("warning", "sending", "This is a dry run. Set SEND=true to bid.");
}

async function checkFunds(
  { client }: AtlasVenueOptions,
  { contract }: Bidder,
  { address, weth, settings, note }: { address: string; weth: string; settings: BotSettings; note: Note },
): Promise<void> {
  const { rpc } = client;
  const subject = `key ${address}`;
  const [{ bonded }, balance, owner, upkeep] = await Promise.all([
    getBond(client, address),
    getBalance(rpc, address),
    readAddress(rpc, contract, "owner()"),
    readUpkeep(rpc, contract, weth),
  ]);
  const ether = (amount: bigint): string => formatAmount(amount, "ether");
  const { bondTarget } = settings.upkeep;
  if (bonded === 0n) note("missing", subject, `It has no bond. Run: atlas:bond bond 0.1 --from ${address}`);
  else if (2n * bonded < bondTarget)
    note("warning", subject, `Its bond of ${ether(bonded)} is under half of BOND_TARGET.`);
  else note("ok", subject, `Its bond is ${ether(bonded)}.`);
  if (owner === address) note("warning", subject, "It owns the solver, so a thief could take all. Use a bidding key.");
  if (!upkeep) return;
  if (balance === 0n) note("warning", subject, "It has no ether for the gas of a top-up or a sweep. Send it a little.");
  if (upkeep.dailyTopUp > 0n) return note("ok", subject, `It may draw ${ether(upkeep.dailyTopUp)} a day for its bond.`);
  const remedy = `Its owner runs: atlas:governance set-daily-top-up ${contract} 0.05`;
  note("warning", subject, `The solver allows no top-up, so the bond will run out. ${remedy}`);
}

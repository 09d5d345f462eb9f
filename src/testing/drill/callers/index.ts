import { getCode } from "../../../chain/reads";
import type { Abi } from "../../../core/contract";
import type { Runtime } from "../../runtime";
import { distinct } from "../amounts";
import type { Addresses, Run } from "../context";
import { giveSavings } from "../funding";
import type { ReportBuilder } from "../report-builder";
import { type ArgumentPool, candidateCalls } from "./candidates";
import { callFromForeignEnvironment } from "./foreign-environment";
import { deployProbe, type Probe, type CallSubject } from "./probe";
import { callAsStranger } from "./stranger";

const MAX_TOKENS = 4;

/** A contract whose functions are tried. */
export interface Target {
  address: string;
  /** Without it, selectors are read from the code and the arguments are guessed. */
  abi?: Abi;
  /** Whether to try another module's environment too. */
  isModule: boolean;
}

/** The probe and what it watched, for further calls on the same chain. */
export interface Callers {
  probe: Probe;
  subject: CallSubject;
}

/**
 * Funds a contract, and calls each of its functions as callers that it must not trust. The caller undoes it.
 * @param run A metacall that shows which tokens matter.
 */
export async function varyCallers(
  runtime: Runtime,
  { user, weth }: Addresses,
  { address, abi, isModule }: Target,
  { ledger, result }: Run,
  report: ReportBuilder,
): Promise<Callers> {
  const { callConfig } = result.bundle.userOp;
  await giveSavings(runtime, ledger, address);
  const probe = await deployProbe(runtime, callConfig);
  const tokens = distinct([...ledger.keys(), ...(isModule ? [] : [weth])]).slice(0, MAX_TOKENS);
  const subject = { target: address, victim: user, tokens };
  const code = await getCode(runtime.rpc, address);
  const pool: ArgumentPool = {
    attacker: probe.address,
    victim: user,
    tokens,
    others: [],
    control: address,
    callConfig,
  };

  const calls = candidateCalls(abi, code, pool);
  const { problems, open } = await callAsStranger(runtime, probe, subject, calls);
  report.addCalls("each function from a stranger", calls.length, problems);
  if (!isModule) return { probe, subject };

  // The environment's own user and module, which a check may take from the arguments or the trailer.
  const own = { ...pool, attacker: probe.owner.address, others: [probe.address], control: probe.address };
  const guarded = candidateCalls(abi, code, { ...own, victim: own.attacker }).filter(({ name }) => !open.has(name));
  const foreign = await callFromForeignEnvironment(runtime, probe, subject, guarded);
  report.addCalls("each function from another module's environment", guarded.length, foreign);
  return { probe, subject };
}

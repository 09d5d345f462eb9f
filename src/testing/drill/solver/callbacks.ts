import { type Interface, type Log, type Result } from "ethers";
import { CallRecorder__factory } from "../../../generated";
import { ethersRpc } from "../../../adapters/ethers/rpc";
import { call } from "../../../chain/call";
import { type DevProvider, fund, newAccount } from "../../accounts";
import { distinct } from "../amounts";
import type { Callers } from "../callers";
import { EFFECT, tryCalls } from "../callers/probe";
import { strangerCall } from "../callers/stranger";
import { copyCode } from "../copy-code";
import type { Problem } from "../report";

/** A call that a solver's contract got in its turn. */
export interface RecordedCall {
  caller: string;
  data: string;
}

const RECORDER = CallRecorder__factory.createInterface();
const CALLED = RECORDER.getEvent("Called");
/** Balancer's callback names no initiator, yet anyone can have the vault call it. */
const NO_INITIATOR = "receiveFlashLoan";
/** These name the solver as an operator or a sender, and anyone may cause them. */
const TOKEN_HOOKS = /^(onERC\d+(Batch)?Received|tokensReceived|tokensToSend)$/;

/** Puts a recorder in front of a solver, whose storage and balances stay where they are. */
export async function installRecorder(provider: DevProvider, solver: string): Promise<void> {
  const [deployer, { address: original }] = [newAccount(provider), newAccount()];
  await fund(provider, deployer.address);
  await copyCode(provider, solver, original);
  const recorder = await (await new CallRecorder__factory(deployer).deploy(original)).waitForDeployment();
  await copyCode(provider, await recorder.getAddress(), solver);
}

/** The calls that a receipt's logs show. */
export function readCalls(logs: readonly Log[]): RecordedCall[] {
  return logs
    .filter(({ topics }) => topics[0] === CALLED.topicHash)
    .map((log) => RECORDER.decodeEventLog(CALLED, log.data) as unknown as [string, string])
    .map(([caller, data]) => ({ caller, data }));
}

/** Repeats each recorded call outside the turn: from a stranger, and from a lender that a stranger borrowed from. */
export async function replayCallbacks(
  { probe, subject }: Callers,
  abi: Interface,
  recorded: RecordedCall[],
): Promise<Problem[]> {
  const calls = recorded.map(({ data }) => ({ name: nameOf(abi, data), data, bare: false }));
  const effects = await tryCalls(probe, subject, calls);
  const open = distinct(calls.filter((_, i) => effects[i] & EFFECT.writes).map(({ name }) => name));
  const problems = open
    .filter((name) => !TOKEN_HOOKS.test(name.split("(")[0]))
    .map((name) => strangerCall(name, `${name} ran for a stranger, outside the solver's turn.`));

  for (const { caller, data } of recorded.filter((one) => one.caller !== subject.target)) {
    const name = nameOf(abi, data);
    const forged = withInitiator(abi, data, subject.target, probe.address);
    if (!forged || open.includes(name)) continue;
    if ((await call(ethersRpc(probe.provider), { from: caller, to: subject.target, data: forged })).reverted) continue;
    problems.push({
      ...strangerCall(name, `${name} ran for a loan that a stranger took out: it checks the lender and no more.`),
      remedy: "Demand that the initiator is address(this), or that this contract is waiting for the callback.",
    });
  }
  return problems;
}

/** The callback as the lender would make it for another borrower, if others can have it made at all. */
function withInitiator(abi: Interface, data: string, solver: string, stranger: string): string | undefined {
  const fragment = abi.getFunction(data.slice(0, 10));
  if (!fragment || fragment.constant || TOKEN_HOOKS.test(fragment.name)) return undefined;
  if (fragment.name === NO_INITIATOR) return data;
  const values: Result = abi.decodeFunctionData(fragment, data);
  if (!values.includes(solver)) return undefined;
  return abi.encodeFunctionData(
    fragment,
    [...values].map((value: unknown) => (value === solver ? stranger : value)),
  );
}

function nameOf(abi: Interface, data: string): string {
  return abi.getFunction(data.slice(0, 10))?.format() ?? data.slice(0, 10);
}

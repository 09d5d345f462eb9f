import { decode, encode } from "ox/AbiParameters";
import { call } from "../../../chain/call";
import { copyCode } from "../../../chain/dev-node";
import type { Rpc } from "../../../chain/ports";
import type { RawLog } from "../../../chain/receipts";
import { type Abi, deployContract } from "../../../core/contract";
import { abi as recorderAbi } from "../../../generated/abi/CallRecorder";
import { creationCode } from "../../../generated/bytecode/CallRecorder";
import { newAccount, newFundedAccount } from "../../accounts";
import { distinct } from "../amounts";
import type { Callers } from "../callers";
import { EFFECT, tryCalls } from "../callers/probe";
import { strangerCall } from "../callers/stranger";
import { eventReader } from "../events";
import { type ContractFunction, functionsOf } from "../functions";
import type { Problem } from "../report";

/** A call that a solver's contract got in its turn. */
export interface RecordedCall {
  caller: string;
  data: string;
}

const readCalled = eventReader<[caller: string, data: string]>(recorderAbi, "Called");
/** Balancer's callback names no initiator, yet anyone can have the vault call it. */
const NO_INITIATOR = "receiveFlashLoan";
/** These name the solver as an operator or a sender, and anyone may cause them. */
const TOKEN_HOOKS = /^(onERC\d+(Batch)?Received|tokensReceived|tokensToSend)$/;

/** Puts a recorder in front of a solver, whose storage and balances stay where they are. */
export async function installRecorder(rpc: Rpc, solver: string): Promise<void> {
  const { address: original } = newAccount();
  await copyCode(rpc, solver, original);
  // The recorder logs through the copy at its own address, so it has to be deployed.
  const deployer = await newFundedAccount(rpc);
  const recorder = await deployContract(rpc, deployer, { abi: recorderAbi, creationCode }, [original]);
  await copyCode(rpc, recorder.address, solver);
}

/** The calls that a receipt's logs show. */
export function readCalls(logs: readonly RawLog[]): RecordedCall[] {
  return logs.map(readCalled).flatMap((called) => (called ? [{ caller: called[0], data: called[1] }] : []));
}

/** Repeats each recorded call outside the turn: from a stranger, and from a lender that a stranger borrowed from. */
export async function replayCallbacks(
  { probe, subject }: Callers,
  abi: Abi,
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
    if ((await call(probe.rpc, { from: caller, to: subject.target, data: forged })).reverted) continue;
    problems.push({
      ...strangerCall(name, `${name} ran for a loan that a stranger took out: it checks the lender and no more.`),
      remedy: "Demand that the initiator is address(this), or that this contract is waiting for the callback.",
    });
  }
  return problems;
}

/** The callback as the lender would make it for another borrower, if others can have it made at all. */
function withInitiator(abi: Abi, data: string, solver: string, stranger: string): string | undefined {
  const called = functionCalled(abi, data);
  if (!called || called.readsOnly || TOKEN_HOOKS.test(called.name)) return undefined;
  if (called.name === NO_INITIATOR) return data;
  const values: readonly unknown[] = decode(called.inputs, `0x${data.slice(10)}`, { checksumAddress: true });
  if (!values.includes(solver)) return undefined;
  const forged = values.map((value) => (value === solver ? stranger : value));
  return called.selector + encode(called.inputs, forged).slice(2);
}

function nameOf(abi: Abi, data: string): string {
  return functionCalled(abi, data)?.signature ?? data.slice(0, 10);
}

function functionCalled(abi: Abi, data: string): ContractFunction | undefined {
  return functionsOf(abi).find(({ selector }) => data.startsWith(selector));
}

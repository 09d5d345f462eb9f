import type { Located } from "../program";
import { wholeBalance } from "./balances";
import type { ExternalCall, FundsTransfer } from "./effects";
import type { Fact } from "./facts";
import type { Machine } from "./machine";
import type { Pull } from "./observations";
import { operate } from "./operators";
import { SELECTORS } from "./selectors";
import { argumentsIn, derived, INPUT, input, isTrusted, party, TRUSTED, trusted, UNKNOWN, type Value } from "./value";

/** Records what a message does outside this contract. */
export function recordMessage(m: Machine, message: ExternalCall, at: Located): void {
  const { opcode, receiver, selector, args, data, value } = message;
  if (opcode === "staticcall") return;
  if (opcode === "delegatecall") return m.effect({ kind: "call", message }, at);
  if (selector === SELECTORS.deposit && isTrusted(receiver)) return m.effect({ kind: "wrap" }, at);
  if (data.constant === 0n) return transfer(m, { form: "payment", to: receiver, amount: value }, at);
  if (value.constant !== 0n) transfer(m, { form: "call", to: receiver, amount: value }, at);

  const [first = INPUT, second = INPUT, third = INPUT] = args;
  switch (selector) {
    case SELECTORS.transfer:
      return transfer(m, { form: "payment", token: receiver, to: first, amount: second }, at);
    case SELECTORS.approve:
    case SELECTORS.increaseAllowance:
      return transfer(m, { form: "approval", token: receiver, to: first, amount: second }, at);
    case SELECTORS.transferFrom: {
      const from = first.name === "self" ? undefined : first;
      return transfer(m, { form: "payment", token: receiver, from, to: second, amount: third }, at);
    }
    case SELECTORS.transferUserERC20:
      return pull(m, "user", args, at);
    case SELECTORS.transferDAppERC20:
      return pull(m, "module", args, at);
    default:
      return m.effect({ kind: "call", message }, at);
  }
}

/** Records a movement of funds. */
export function transfer(m: Machine, details: Omit<FundsTransfer, "kind">, at: Located): void {
  const { from, to, amount } = details;
  m.effect({ kind: "transfer", ...details }, at);
  if (from?.name === "caller" && isTrusted(to)) {
    m.state.gain(["callerPaid", ...argumentsIn(amount).map((argument): Fact => `paid:${argument}`)]);
  }
  // A function that tests its balance and then sends that amount only makes sure that it can pay.
  for (const comparison of m.balanceComparisons) {
    const isSameAmount = amount.name !== undefined && amount.name === comparison.bound.name;
    if (!from && isSameAmount && m.isRunning(comparison.frame)) comparison.paidOut = true;
  }
}

/** Records a pull through Atlas, given its token, destination and amount. */
export function pull(m: Machine, owner: Pull["owner"], args: readonly Value[], at: Located): void {
  if (!m.state.live) return;
  const [token = INPUT, to = INPUT, amount = INPUT] = args;
  m.pulls.push({ owner, at: m.place(at), delegated: m.context.delegated });
  transfer(m, { form: "payment", token, from: owner === "user" ? input("user") : trusted("module"), to, amount }, at);
  m.state.gain(["pulledTokens"]);
  // The user who pays for the operation's value has not spent the bundler's.
  if (owner === "user" && amount.from.includes("userValue")) m.state.gain(["valueIsSafe"]);
}

/** What a function of a token, an account or Atlas returns. Undefined for any other function. */
export function knownAnswer(m: Machine, { receiver, selector, args }: ExternalCall, at: Located): Value | undefined {
  switch (selector) {
    case SELECTORS.balanceOf:
      return wholeBalance(m, args[0] ?? INPUT, receiver, at);
    case SELECTORS.isValidSignature:
      // As with `ecrecover`, the account that signed counts as the caller.
      return { ...derived(receiver), ifTrue: operate(m, "==", party("caller"), receiver, at).ifTrue };
    case SELECTORS.getControl:
      return receiver.name && !isTrusted(receiver) ? input(`${receiver.name}.control`) : undefined;
    case SELECTORS.lock:
      // Anyone can deploy a module, and so choose the active environment and its flags.
      return isTrusted(receiver) ? { ...UNKNOWN, tuple: [input("environment"), INPUT, m.phase()] } : undefined;
    case SELECTORS.getExecutionEnvironment: {
      if (!isTrusted(receiver)) return undefined;
      const module = args[1] ?? INPUT;
      const isOwn = isTrusted(module) || m.state.has(`vetted:${module.name}`);
      return { ...UNKNOWN, tuple: [isOwn ? trusted("ownEnvironment") : input("environment"), TRUSTED, UNKNOWN] };
    }
    default:
      return undefined;
  }
}

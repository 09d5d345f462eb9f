import type { FunctionDefinition } from "solidity-ast";
import type { RuleFinding } from "../findings";
import { ofKind, type LastingEffect } from "../flow/effects";
import { overlaps } from "../flow/storage";
import { argument, type Value } from "../flow/value";
import { isAddress, typeOf } from "../flow/variables";
import { nameOf } from "../subject";
import type { FunctionRun } from "./run";

/** Callbacks whose receiver anyone can name, with the position of the parameter that says who did, if they have one. */
const OPEN_CALLBACKS: [signature: RegExp, initiator?: number][] = [
  // Aave 2 and 3, then Aave 1, ERC-3156 and Balancer 2.
  [/^executeOperation\(address(\[\])?,uint256(\[\])?,uint256(\[\])?,address,bytes\)$/, 3],
  [/^executeOperation\(address,uint256,uint256,bytes\)$/],
  [/^onFlashLoan\(address,address,uint256,uint256,bytes\)$/, 0],
  [/^receiveFlashLoan\(/],
  // Uniswap V2 and its forks, Aerodrome, DODO, Maker, Liquidity Book and dYdX.
  [/^(\w+Call(ee)?|hook|onVatDaiFlashLoan)\(address,uint256,uint256,bytes\)$/, 0],
  [/^(LBFlashLoanCallback|callFunction)\(address,.*bytes\)$/, 0],
  // 1inch's limit orders.
  [/^takerInteraction\(struct [\w.]+,bytes,bytes32,address,/, 3],
];
/** Callbacks that go only to the account that called: Uniswap V3, V4 and X and their forks, Morpho and Euler. */
const CALLER_ONLY_CALLBACKS =
  /^(\w+(Swap|Flash|Mint)Callback\(u?int256,u?int256,bytes\)|(unlockCallback|lockAcquired|onFlashLoan)\(bytes\)|(onMorpho\w+|reactorCallback)\(.*)$/;

/** `unchecked-initiator`. `all` has every run that could ask for a loan. */
export function uncheckedInitiators(functions: FunctionRun[], all: FunctionRun[]): RuleFinding[] {
  return functions.flatMap((callback): RuleFinding[] => {
    const { code } = callback;
    const signature = signatureOf(code);
    const others = all.filter((other) => other.code !== code);
    const guarded = callback.outcomes.filter(
      ({ kind, facts }) => kind !== "event" && kind !== "trailer" && admitsOutsider(facts),
    );
    const known = OPEN_CALLBACKS.find(([pattern]) => pattern.test(signature));
    if (!known && (CALLER_ONLY_CALLBACKS.test(signature) || !actsAsCallback(callback, guarded, others))) return [];

    const parameters = code.parameters.parameters;
    const initiator = known?.[1];
    const checksInitiator = ({ facts }: LastingEffect): boolean => {
      if (initiator !== undefined) return facts.includes(`vetted:${argument(initiator).name}`);
      const isInsider = (index: number): boolean => facts.includes(`insider:${argument(index).name}`);
      return !known && parameters.some((parameter, index) => isAddress(parameter) && isInsider(index));
    };
    const markers = loanMarkers(callback, others);
    const testedMarkers = ({ facts }: LastingEffect): string[] =>
      facts
        .filter((fact) => /^(nonzero|equals):/.test(fact))
        .map(tableOf)
        .filter((tested) => markers.some((table) => overlaps(table, tested)));
    const unchecked = guarded.filter((outcome) => !checksInitiator(outcome));
    const isMarked = unchecked.every((outcome) => testedMarkers(outcome).length > 0);
    // To store only the lender narrows the time for a stranger's loan, and does not tell it from the contract's own.
    const marksOnlyLender = (outcome: LastingEffect): boolean =>
      testedMarkers(outcome).every((table) => outcome.facts.includes(`callerIs:${table}`));
    if (isMarked && (initiator === undefined || !unchecked.some(marksOnlyLender))) return [];

    const name = initiator === undefined ? undefined : parameters[initiator].name || `parameter ${initiator + 1}`;
    const marker = "store a hash of the loan's data before you ask for it, and here check and clear that hash";
    return [
      {
        rule: "unchecked-initiator",
        severity: isMarked ? "warning" : "error",
        at: code,
        message: `${nameOf(code)} checks its caller, but not who asked for the loan. ${isMarked ? "While your loan is open, other code" : "Anyone"} can have the lender call it with other data.`,
        fix: name
          ? `Revert unless ${name} is address(this).`
          : `Revert unless the initiator is address(this). If the lender does not name one, ${marker}.`,
      },
    ];
  });
}

function admitsOutsider(facts: LastingEffect["facts"]): boolean {
  const insiders = ["insider:caller", "fromAtlas", "fromOwnEnvironment"] as const;
  return facts.includes("vetted:caller") && !insiders.some((fact) => facts.includes(fact));
}

/** Whether a function of an unknown lender is its callback: it repays its caller, or the contract names itself to that caller. */
function actsAsCallback({ code, machine }: FunctionRun, guarded: LastingEffect[], others: FunctionRun[]): boolean {
  const parameters = code.parameters.parameters;
  const takesData = parameters.some((parameter) => typeOf(parameter) === "bytes");
  const lenders = guarded.flatMap(({ facts }) => facts.filter((fact) => fact.startsWith("callerIs:")).map(tableOf));
  const isLender = ({ location }: Value): boolean => location !== undefined && lenders.includes(location.table);
  const repays = ofKind(guarded, "transfer").some(({ from, to }) => !from && (to.name === "caller" || isLender(to)));

  const requests = others.flatMap(requestsOf);
  const toLender = requests.filter(({ receiver }) => isLender(receiver));
  // A lender that is not told whom to call back calls whoever asked.
  if (toLender.length > 0) return toLender.some(({ namesSelf }) => namesSelf) && (takesData || repays);
  const takesAmountAndFee = parameters.filter((parameter) => typeOf(parameter).startsWith("uint")).length > 1;
  if (!takesData || !repays || !(takesAmountAndFee || ofKind(guarded, "call").length > 0)) return false;
  // A caller that is found in a list is more often a keeper than a lender, so it takes both signs.
  const signs = [parameters.some(isAddress), requests.some(({ namesSelf }) => namesSelf)];
  return machine.notes.has("comparesCallerWithOutsider") ? signs.includes(true) : !signs.includes(false);
}

/** The calls of a run, and whether each has this contract's address among its arguments. */
function requestsOf({ outcomes, machine: { state } }: FunctionRun): { receiver: Value; namesSelf: boolean }[] {
  const isSelf = ({ name }: Value): boolean => name === "self" || name === "module";
  const holdsSelf = (arg: Value): boolean => [arg, ...(state.objectOf(arg)?.members.values() ?? [])].some(isSelf);
  return ofKind(outcomes, "call").flatMap(({ message }) =>
    message ? [{ receiver: message.receiver, namesSelf: message.args.some(holdsSelf) }] : [],
  );
}

/** The tables that the contract sets before a call, and resets in it or after it. */
function loanMarkers(callback: FunctionRun, others: FunctionRun[]): string[] {
  const writesTo = ({ outcomes }: FunctionRun, table: string): number =>
    ofKind(outcomes, "write").filter(({ location }) => overlaps(location.table, table)).length;
  return others.flatMap((request) => {
    const lastCall = request.outcomes.findLastIndex(({ kind }) => kind === "call");
    return (
      ofKind(request.outcomes.slice(0, Math.max(lastCall, 0)), "write")
        .filter(({ value }) => value.constant !== 0n)
        .map(({ location }) => location.table)
        .filter((table) => writesTo(request, table) + writesTo(callback, table) > 1)
        // A table that the callback both sets and resets is a reentrancy guard.
        .filter((table) => writesTo(callback, table) < 2)
    );
  });
}

function tableOf(fact: string): string {
  return fact.slice(fact.indexOf(":") + 1);
}

function signatureOf({ name, parameters }: FunctionDefinition): string {
  const types = parameters.parameters.map((parameter) =>
    typeOf(parameter).replace(/^(contract \w+|address payable)/, "address"),
  );
  return `${name}(${types.join()})`;
}

// The calls that an untrusted caller tries: each function, with the arguments that would profit it most.
import * as AbiParameters from "ox/AbiParameters";
import type { Abi, AbiParameter } from "../../../core/contract";
import { abi as moduleAbi } from "../../../generated/abi/DAppControl";
import { abi as solverAbi } from "../../../generated/abi/ISolverContract";
import { distinct } from "../amounts";
import { functionsOf } from "../functions";

/** One call to try. */
export interface Candidate {
  /** The function's signature, or its selector if the ABI is unknown. */
  name: string;
  data: string;
  /** Whether it has no parameters. */
  bare: boolean;
}

/** The addresses that a caller can name. */
export interface ArgumentPool {
  /** The caller, or an account of its own. */
  attacker: string;
  victim: string;
  tokens: string[];
  /** Other addresses that are worth a try, such as the caller's module. */
  others: string[];
  /** The trailer's module and flags. */
  control: string;
  callConfig: number;
}

/** Atlas's ways in, which the base contracts guard, and which have many arguments to vary. */
const ENTRY_POINTS = new Set(
  functionsOf([...moduleAbi, ...solverAbi])
    .filter(({ name }) => /^(preOps|preSolver|postSolver|allocateValue|atlasSolver)Call$/.test(name))
    .map(({ selector }) => selector),
);
const GETTERS = new Set(functionsOf(moduleAbi).flatMap(({ readsOnly, selector }) => (readsOnly ? [selector] : [])));
const ALLOCATE_VALUE_PHASE = 6;
/** Small enough for a `uint8`, a fee or a balance. 1 is tried too, since this may be a setting's present value. */
const AMOUNT = 100n;
const MAX_ADDRESS_PARAMETERS = 4;
/** With no ABI, these cover the usual orders of a token, an account and an amount. */
const GUESSED_INPUTS = ["address,address,uint256", "address,uint256", "uint256"];
/** A dispatcher's comparison with a selector: DUP1, PUSH4, then EQ. */
const DISPATCH = /8063([\da-f]{8})14/g;

/** The calls for every function that can change state, from the ABI, or else from the selectors in the code. */
export function candidateCalls(abi: Abi | undefined, code: string, pool: ArgumentPool): Candidate[] {
  if (abi) {
    return functionsOf(abi)
      .filter(({ readsOnly, selector }) => !readsOnly && !ENTRY_POINTS.has(selector))
      .flatMap(({ signature, selector, inputs }) => callsTo(signature, selector, inputs, pool));
  }
  const selectors = distinct(Array.from(code.matchAll(DISPATCH), ([, digits]) => `0x${digits}`));
  const guesses = GUESSED_INPUTS.flatMap((types) =>
    callsTo(
      "",
      "0x",
      types.split(",").map((type) => ({ type })),
      pool,
    ),
  );
  return selectors
    .filter((selector) => !ENTRY_POINTS.has(selector) && !GETTERS.has(selector))
    .flatMap((name) => guesses.map(({ data }) => ({ name, data: name + data.slice(2), bare: true })));
}

function callsTo(name: string, selector: string, inputs: readonly AbiParameter[], pool: ArgumentPool): Candidate[] {
  let count = 0;
  inputs.forEach((input) => fill(input, () => String(count++), 0n));
  const encode = (list: string[], amount: bigint): string => {
    const rest = [...list];
    const values = inputs.map((input) => fill(input, () => rest.shift() ?? pool.attacker, amount));
    return selector + AbiParameters.encode(inputs, values).slice(2);
  };
  // A function that reads the trailer in a direct call believes whatever ends the calldata.
  const [asAttacker, asVictim] = [pool.attacker, pool.victim].map((user) => trailer(user, pool).slice(2));
  const lists = addressLists(Math.min(count, MAX_ADDRESS_PARAMETERS), pool);
  const [plain] = lists;
  const calls = [
    ...lists.map((list) => encode(list, AMOUNT) + asAttacker),
    encode(plain, 1n) + asAttacker,
    ...[plain, ...(count > 0 ? pool.tokens.map((token) => plain.with(0, token)) : [])].map(
      (list) => encode(list, AMOUNT) + asVictim,
    ),
  ];
  return distinct(calls).map((data) => ({ name, data, bare: inputs.length === 0 }));
}

/** The attacker everywhere; then one other address in each place; then a token in one and the victim in another. */
function addressLists(count: number, { attacker, victim, tokens, others }: ArgumentPool): string[][] {
  const base = Array<string>(count).fill(attacker);
  const places = [...base.keys()];
  const single = places.flatMap((place) => [...tokens, victim, ...others].map((one) => base.with(place, one)));
  const pairs = places.flatMap((first) =>
    places
      .filter((second) => second !== first)
      .flatMap((second) =>
        tokens.flatMap((token) => [victim, ...others].map((one) => base.with(first, token).with(second, one))),
      ),
  );
  return [base, ...single, ...pairs];
}

function fill(parameter: AbiParameter, nextAddress: () => string, amount: bigint): unknown {
  const { type, components } = parameter;
  const array = /^(.+)\[(\d*)\]$/.exec(type);
  if (array) {
    const element = { ...parameter, type: array[1] };
    return Array.from({ length: Number(array[2] || 1) }, () => fill(element, nextAddress, amount));
  }
  if (components) return components.map((component) => fill(component, nextAddress, amount));
  if (type === "address") return nextAddress();
  if (type === "bool") return amount > 1n;
  if (type === "string") return String(amount);
  if (type === "bytes") return "0x";
  return type.startsWith("bytes") ? `0x${amount.toString(16).padStart(2 * Number(type.slice(5)), "0")}` : amount;
}

function trailer(user: string, { attacker, control, callConfig }: ArgumentPool): string {
  const types = "address bool uint8 uint8 uint8 uint24 bool bool uint8 address address uint32".split(" ");
  const values = [attacker, true, 0, 1, ALLOCATE_VALUE_PHASE, 0, false, false, 2, user, control, callConfig];
  return AbiParameters.encodePacked(types, values);
}

import { decode } from "ox/AbiParameters";
import { getSelector } from "ox/AbiItem";
import { AtlasError } from "../../base/errors";
import { abi } from "../../generated/abi/ObjectiveControl";
import { byteLength } from "../../protocol/encoding";
import { ZERO_ADDRESS, ZERO_HASH } from "../../protocol/operations";
import { type BytesLike, toAddress, toHex, toUint } from "../input";
import { orderCalls } from "./order";
import { assertFields, toList, toBoolean } from "./shapes";
import type {
  ObjectiveCallRequest,
  Objective,
  ObjectiveCall,
  ObjectiveRequest,
  TokenAmount,
  TokenAmountRequest,
} from "./types";

const DEFAULT_GAS = 500_000n;
const CALL_FIELDS = ["to", "data", "value", "gas", "dependsOn", "skippable", "exposeReturn", "expectedReturn"];

/** Checks an objective and fills in its defaults. The user signs it as the argument of the module's `pursue`. */
export async function buildObjective(request: ObjectiveRequest): Promise<Objective> {
  assertFields(request, ["calls", "appId", "spend", "minimums", "tip"], "the objective");
  const appId = toHex(request.appId ?? ZERO_HASH, "appId");
  if (byteLength(appId) !== 32) throw invalid("appId is not 32 bytes.", 'Hash a name, as in ethers.id("my app").');

  const calls = await Promise.all(toList(request.calls, "calls").map((call, i) => toCall(call, `calls[${i}]`)));
  if (calls.length === 0) throw invalid("The objective has no calls.", "List at least one in calls.");
  orderCalls({ calls });

  const spend = await toAmounts(request.spend, "spend");
  const tip = await toAmount(request.tip ?? { token: ZERO_ADDRESS, amount: 0n }, "tip");
  if ([...spend, tip].some(({ token, amount }) => token === ZERO_ADDRESS && amount > 0n)) {
    throw invalid(
      "spend and tip cannot be in the native token: Atlas can pull only ERC-20s from a user.",
      "Use WETH. To send a value, unwrap it in an earlier call.",
    );
  }
  return { appId, calls, spend, minimums: await toAmounts(request.minimums, "minimums"), tip };
}

/** The objective in a user operation's `data`. It is only decoded: `orderCalls` and `buildPlan` check its graph. */
export function decodeObjective(data: BytesLike): Objective {
  const hex = toHex(data, "data");
  const pursue = abi.find((item) => item.type === "function" && item.name === "pursue")!;
  try {
    if (hex.startsWith(getSelector(pursue))) {
      const [{ appId, calls, spend, minimums, tip }] = decode(pursue.inputs, `0x${hex.slice(10)}`, {
        checksumAddress: true,
      });
      const plainCalls = calls.map((call) => ({
        ...call,
        gas: BigInt(call.gas),
        dependsOn: call.dependsOn.map(Number),
      }));
      return { appId, calls: plainCalls, spend: [...spend], minimums: [...minimums], tip };
    }
  } catch {
    // The data may come from a stranger, and have the right selector before broken arguments.
  }
  throw invalid("This data is not a call to pursue.", "Pass the data of a user operation for an objective module.");
}

async function toCall(call: ObjectiveCallRequest, name: string): Promise<ObjectiveCall> {
  assertFields(call, CALL_FIELDS, name);
  return {
    to: await toAddress(call.to, `${name}.to`),
    value: toUint(call.value ?? 0n, `${name}.value`),
    gas: toUint(call.gas ?? DEFAULT_GAS, `${name}.gas`, 32),
    data: toHex(call.data ?? "0x", `${name}.data`),
    dependsOn: toList(call.dependsOn, `${name}.dependsOn`),
    skippable: toBoolean(call.skippable, `${name}.skippable`),
    exposeReturn: toBoolean(call.exposeReturn, `${name}.exposeReturn`),
    checkReturn: call.expectedReturn !== undefined,
    expectedReturn: call.expectedReturn === undefined ? "0x" : toHex(call.expectedReturn, `${name}.expectedReturn`),
  };
}

async function toAmounts(list: readonly TokenAmountRequest[] | undefined, name: string): Promise<TokenAmount[]> {
  const amounts = await Promise.all(toList(list, name).map((item, i) => toAmount(item, `${name}[${i}]`)));
  if (new Set(amounts.map(({ token }) => token)).size === amounts.length) return amounts;
  throw invalid(`${name} has a token twice.`, "List each token once, with its total.");
}

async function toAmount(item: TokenAmountRequest, name: string): Promise<TokenAmount> {
  assertFields(item, ["token", "amount"], name);
  return { token: await toAddress(item.token, `${name}.token`), amount: toUint(item.amount, `${name}.amount`) };
}

function invalid(summary: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_ARGUMENT", summary, remedy);
}

import {
  AbiCoder,
  concat,
  dataLength,
  dataSlice,
  getAddress,
  isHexString,
  keccak256,
  TypedDataEncoder,
  ZeroAddress,
} from "ethers";
import type { Skip } from "../../intent";
import { COSIGNER_DATA, FORMATS } from "./formats";
import { ecrecover } from "./signatures";
import type { Decaying, DutchOrder, SignedOrder } from "./types";

const MAX_BYTES = 16_384;
const MAX_OUTPUTS = 16;

interface RawAmount {
  token: string;
  startAmount: bigint;
  endAmount: bigint;
}
interface RawAuction {
  decayStartTime: bigint;
  decayEndTime: bigint;
  exclusiveFiller: string;
  exclusivityOverrideBps: bigint;
}
interface RawBase {
  info: Pick<DutchOrder, "reactor" | "swapper" | "nonce" | "deadline"> & {
    additionalValidationContract: string;
    additionalValidationData: string;
  };
  input: RawAmount;
  outputs: (RawAmount & { recipient: string })[];
}
interface RawV2 extends RawBase {
  cosigner: string;
  cosigned: RawAuction & { inputOverride: bigint; outputOverrides: bigint[] };
  cosignature: string;
}

/** Decodes an order as the listed reactor that it names would. It never believes a feed about the kind or the hash. */
export function decodeOrder(signed: SignedOrder, reactors: Map<string, DutchOrder["type"]>): DutchOrder | Skip {
  const { encodedOrder, signature } = Object(signed) as SignedOrder;
  for (const bytes of [encodedOrder, signature]) {
    if (typeof bytes === "string" && bytes.length > 2 + 2 * MAX_BYTES) return malformed(`is over ${MAX_BYTES} bytes`);
    if (!isHexString(bytes, true)) return malformed("lacks an encodedOrder or a signature in hex");
  }
  try {
    const reactor = reactorOf(encodedOrder);
    const type = reactors.get(reactor);
    if (!type) return unlistedReactor(reactor);
    const [raw] = AbiCoder.defaultAbiCoder().decode([FORMATS[type].abi], encodedOrder) as unknown as [RawBase];
    if (raw.outputs.length === 0 || raw.outputs.length > MAX_OUTPUTS) {
      return malformed(`does not have 1 to ${MAX_OUTPUTS} outputs`);
    }
    const order = type === "v2-dutch" ? readV2(raw as RawV2) : readExclusive(raw as RawBase & RawAuction);
    return { ...order, defect: order.defect ?? defectOf(order), encodedOrder, signature };
  } catch {
    return malformed("is not encoded as its reactor's orders are");
  }
}

/** The skip for an order of a reactor that the venue does not trust. */
export function unlistedReactor(reactor: string): Skip {
  return { skip: "unlisted-reactor", detail: `${reactor} is not among the venue's reactors.` };
}

type Unsigned = Omit<DutchOrder, keyof SignedOrder>;

// Every kind of order is a tuple whose first member is a tuple that begins with the reactor.
function reactorOf(encoded: string): string {
  const word = (at: number): number => Number(dataSlice(encoded, at, at + 32));
  const info = word(0) + word(word(0));
  return getAddress(dataSlice(encoded, info + 12, info + 32));
}

function readExclusive(raw: RawBase & RawAuction): Unsigned {
  const { info, input, outputs, decayStartTime, decayEndTime, exclusiveFiller, exclusivityOverrideBps } = raw;
  return read("exclusive-dutch", raw, raw, {
    ...{ info, outputs, decayStartTime, decayEndTime, exclusiveFiller, exclusivityOverrideBps },
    ...{ inputToken: input.token, inputStartAmount: input.startAmount, inputEndAmount: input.endAmount },
  });
}

function readV2(raw: RawV2): Unsigned {
  const { info, input, outputs, cosigner, cosigned, cosignature } = raw;
  const order = read("v2-dutch", raw, cosigned, {
    ...{ info, cosigner, baseOutputs: outputs },
    ...{ baseInputToken: input.token, baseInputStartAmount: input.startAmount, baseInputEndAmount: input.endAmount },
  });
  const digest = keccak256(concat([order.hash, AbiCoder.defaultAbiCoder().encode([COSIGNER_DATA], [cosigned])]));
  if (dataLength(cosignature) < 65 || ecrecover(digest, dataSlice(cosignature, 0, 65)) !== cosigner) {
    return { ...order, defect: { skip: "bad-cosignature", detail: `The cosignature is not from ${cosigner}.` } };
  }
  const { inputOverride, outputOverrides } = cosigned;
  if (
    inputOverride > input.startAmount ||
    outputOverrides.length !== outputs.length ||
    outputs.some(({ startAmount }, index) => outputOverrides[index] !== 0n && outputOverrides[index] < startAmount)
  ) {
    return { ...order, defect: invalid("The cosigner's amounts do not fit the order, or are worse for the swapper.") };
  }
  return {
    ...order,
    input: { ...order.input, start: inputOverride || input.startAmount },
    outputs: order.outputs.map((output, index) => ({ ...output, start: outputOverrides[index] || output.start })),
  };
}

function read(
  type: DutchOrder["type"],
  { info, input, outputs }: RawBase,
  auction: RawAuction,
  witness: object,
): Unsigned {
  const decaying = (raw: RawAmount): Decaying => ({ token: raw.token, start: raw.startAmount, end: raw.endAmount });
  return {
    type,
    hash: TypedDataEncoder.from(FORMATS[type].types).hash(witness),
    reactor: info.reactor,
    swapper: info.swapper,
    nonce: info.nonce,
    deadline: info.deadline,
    validator: info.additionalValidationContract,
    validationData: info.additionalValidationData,
    decayStart: auction.decayStartTime,
    decayEnd: auction.decayEndTime,
    exclusiveFiller: auction.exclusiveFiller,
    overrideBps: auction.exclusivityOverrideBps,
    input: decaying(input),
    outputs: [...outputs].map((output) => ({ ...decaying(output), recipient: output.recipient })),
  };
}

// Pricing relies on these: with none of them, time only ever favours the filler. The simulation finds any other.
function defectOf({ input, outputs, decayStart, decayEnd, deadline }: Unsigned): DutchOrder["defect"] {
  // Permit2 reports success for a token with no code, so the reactor would take the outputs and pay nothing.
  if (input.token === ZeroAddress) return invalid("The input is the native token, which Permit2 cannot move.");
  if (deadline < decayEnd) return invalid("The deadline comes before the end of the decay.");
  if (input.start > input.end || outputs.some(({ start, end }) => start < end)) {
    return invalid("An amount decays in the swapper's favour.");
  }
  const decays = [input, ...outputs].some(({ start, end }) => start !== end);
  return decays && decayEnd < decayStart ? invalid("The decay ends before it starts.") : undefined;
}

function invalid(detail: string): DutchOrder["defect"] {
  return { skip: "invalid-order", detail };
}

function malformed(fault: string): Skip {
  return { skip: "malformed", detail: `The order ${fault}.` };
}

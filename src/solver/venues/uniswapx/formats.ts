import { ParamType, type TypedDataField } from "ethers";

const fields = (list: string): TypedDataField[] =>
  ParamType.from(`(${list})`).components!.map(({ name, type }) => ({ name, type }));
const INFO =
  "address reactor, address swapper, uint256 nonce, uint256 deadline, " +
  "address additionalValidationContract, bytes additionalValidationData";
const OUTPUT = "address token, uint256 startAmount, uint256 endAmount, address recipient";
const INPUT = "address token, uint256 startAmount, uint256 endAmount";
const AUCTION = "uint256 decayStartTime, uint256 decayEndTime, address exclusiveFiller, uint256 exclusivityOverrideBps";
const SHARED = { OrderInfo: fields(INFO), DutchOutput: fields(OUTPUT) };
const FIRST = { name: "info", type: "OrderInfo" };

/** What a V2 order's cosigner signs, after the order's hash. */
export const COSIGNER_DATA = `(${AUCTION}, uint256 inputOverride, uint256[] outputOverrides)`;

/** For each kind of order: its ABI encoding, and the EIP-712 types of the witness that the swapper signs. */
export const FORMATS = {
  "exclusive-dutch": {
    abi: ParamType.from(`((${INFO}) info, ${AUCTION}, (${INPUT}) input, (${OUTPUT})[] outputs)`),
    witness: "ExclusiveDutchOrder",
    types: {
      ExclusiveDutchOrder: [
        FIRST,
        ...fields(`${AUCTION}, address inputToken, uint256 inputStartAmount, uint256 inputEndAmount`),
        { name: "outputs", type: "DutchOutput[]" },
      ],
      ...SHARED,
    },
  },
  "v2-dutch": {
    abi: ParamType.from(
      `((${INFO}) info, address cosigner, (${INPUT}) input, (${OUTPUT})[] outputs, ${COSIGNER_DATA} cosigned, bytes cosignature)`,
    ),
    witness: "V2DutchOrder",
    types: {
      V2DutchOrder: [
        FIRST,
        ...fields("address cosigner, address baseInputToken, uint256 baseInputStartAmount, uint256 baseInputEndAmount"),
        { name: "baseOutputs", type: "DutchOutput[]" },
      ],
      ...SHARED,
    },
  },
};

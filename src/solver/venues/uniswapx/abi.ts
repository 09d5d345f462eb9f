import { Interface } from "ethers";
import { abi as reactor } from "../../../generated/abi/IDutchReactor";
import { abi as nonces } from "../../../generated/abi/IPermit2Nonces";
import { abi as fees } from "../../../generated/abi/IReactorFees";
import { abi as filler } from "../../../generated/abi/UniswapXFiller";

export const REACTOR = new Interface(reactor);
export const PERMIT2_NONCES = new Interface(nonces);
export const FEE_CONTROLLER = new Interface(fees);
export const FILLER = new Interface(filler);
export const ERC1271 = new Interface(["function isValidSignature(bytes32, bytes) view returns (bytes4)"]);

import { LENDING_FRAGMENTS } from "./lending";

/** What the routers, pools and lending markets that apps use most have beyond the package's own test markets. */
export const WELL_KNOWN_FRAGMENTS = [
  // Uniswap V3's two routers and its pools
  "function exactInputSingle((address,address,uint24,address,uint256,uint256,uint256,uint160))",
  "function exactOutputSingle((address,address,uint24,address,uint256,uint256,uint256,uint160))",
  "function exactInput((bytes,address,uint256,uint256,uint256))",
  "function exactOutput((bytes,address,uint256,uint256,uint256))",
  "function exactInputSingle((address,address,uint24,address,uint256,uint256,uint160))",
  "function exactOutputSingle((address,address,uint24,address,uint256,uint256,uint160))",
  "function exactInput((bytes,address,uint256,uint256))",
  "function exactOutput((bytes,address,uint256,uint256))",
  "function multicall(bytes[])",
  "function multicall(uint256,bytes[])",
  "function swap(address,bool,int256,uint160,bytes)",
  "function uniswapV3SwapCallback(int256,int256,bytes)",
  // Uniswap's Universal Router
  "function execute(bytes,bytes[])",
  "function execute(bytes,bytes[],uint256)",
  "error V2TooLittleReceived()",
  "error V2TooMuchRequested()",
  "error V3TooLittleReceived()",
  "error V3TooMuchRequested()",
  "error TransactionDeadlinePassed()",
  ...LENDING_FRAGMENTS,
];

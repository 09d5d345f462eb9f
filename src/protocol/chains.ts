/** The ids that Hardhat, anvil and other local nodes take by default. */
export const DEVELOPMENT_CHAIN_IDS: readonly number[] = [31337, 1337];

/** The chains on which Atlas takes its block number from ArbSys, since `block.number` is the parent chain's. */
export const ARBITRUM_CHAIN_IDS: readonly number[] = [42161, 42170, 421614];

/** The address of Arbitrum's ArbSys precompile. */
export const ARB_SYS = "0x0000000000000000000000000000000000000064";

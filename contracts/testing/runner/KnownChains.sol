// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// @notice The address book of the SDK, for tests on a fork. A test keeps the two equal.
library KnownChains {
    /// @notice The public Atlas of a chain, or zero.
    function atlas(uint256 chainId) internal pure returns (address) {
        if (chainId == 56) return 0x21B7d28B882772A1Cfe633Daee6f42ebb95DeC4E;
        if (chainId == 130) return 0xbAf4fBB4FD65199D5795Ee4990B9661387ce3B6e;
        if (chainId == 137) return 0x47E164b738405E1722ACd9a60a3270F8BBb2FEAc;
        if (chainId == 143) return 0x2DA28fedc4643c787CB5c5e84fa6AaDb596875E8;
        if (chainId == 999) return 0x137B8Fdf027598f1Bf5F2d60cB081bD8539BD8c7;
        if (chainId == 1301) return 0xB714e27dCC83Aa1E0195c59f1a9937431B2C4dBb;
        if (chainId == 1328) return 0x3b7B38362bB7E2F000Cd2432343F3483F785F435;
        if (chainId == 1329) return 0x3efbaBE0ee916A4677D281c417E895a3e7411Ac2;
        if (chainId == 6343) return 0xA5f1B131BE74Bf89D162aF1ee5076f80745CC6b0;
        if (chainId == 8453) return 0x583dcFef0D240DC80753F0F0B26513feE27D9B77;
        if (chainId == 42161) return 0x8ad1aE9D97C79aA68A0a151E83ff3942f68F86C1;
        if (chainId == 80002) return 0xf2021D68e5403ABfcc33adF67E5F27E732514Fc5;
        if (chainId == 80069) return 0x0B2d42B3b7d14219f0EacD5F4087f21D7Fa19bd7;
        if (chainId == 80094) return 0xbc123976c241873541EABFf550724a9aDFC4651d;
        if (chainId == 84532) return 0x85573e387999576E8EA0D22c687c68D654898296;
        if (chainId == 98866) return 0x9EaBA701a49adE7525dFfE338f0C7E06Eca7Cf07;
        if (chainId == 98867) return 0xa185fD9B3C1612cAe31CbCc10DA1d29aebe71836;
        if (chainId == 421614) return 0xB05C9205D61fd37D9f50bF658Dcf2919d6CEb6ED;
        return address(0);
    }

    /// @notice The wrapped native token of a chain, or zero.
    function weth(uint256 chainId) internal pure returns (address) {
        if (chainId == 56) return 0xbb4CdB9CBd36B01bD1cBaEBF2De08d9173bc095c;
        if (chainId == 137) return 0x0d500B1d8E8eF31E21C99d1Db9A6444d3ADf1270;
        if (chainId == 42161) return 0x82aF49447D8a07e3bd95BD0d56f35241523fBab1;
        if (chainId == 421614) return 0x980B62Da83eFf3D4576C647993b0c1D7faf17c73;
        bool opStack = chainId == 130 || chainId == 1301 || chainId == 8453 || chainId == 84532;
        return opStack ? 0x4200000000000000000000000000000000000006 : address(0);
    }
}

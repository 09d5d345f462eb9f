// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {AdapterSwaps} from "./AdapterSwaps.sol";
import {AerodromeSwaps} from "./AerodromeSwaps.sol";
import {BalancerV2Swaps} from "./BalancerV2Swaps.sol";
import {BalancerV3Swaps} from "./BalancerV3Swaps.sol";
import {CurveSwaps} from "./CurveSwaps.sol";
import {PancakeV3Swaps} from "./PancakeV3Swaps.sol";
import {PoolSwap} from "./PoolSwap.sol";
import {UniswapV2Swaps} from "./UniswapV2Swaps.sol";
import {UniswapV3Swaps} from "./UniswapV3Swaps.sol";
import {UniswapV4Swaps} from "./UniswapV4Swaps.sol";

/// @notice Lets routes use every kind of pool. It fits in a contract only with the optimizer on.
/// @dev The last in the list is asked first, so the commonest kind goes there.
abstract contract AllSwaps is
    AdapterSwaps,
    AerodromeSwaps,
    BalancerV2Swaps,
    BalancerV3Swaps,
    CurveSwaps,
    PancakeV3Swaps,
    UniswapV2Swaps,
    UniswapV4Swaps,
    UniswapV3Swaps
{
    function _runSwap(
        PoolSwap memory swap
    )
        internal
        virtual
        override(
            AdapterSwaps,
            AerodromeSwaps,
            BalancerV2Swaps,
            BalancerV3Swaps,
            CurveSwaps,
            PancakeV3Swaps,
            UniswapV2Swaps,
            UniswapV4Swaps,
            UniswapV3Swaps
        )
        returns (uint256)
    {
        return super._runSwap(swap);
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {AllSwaps} from "../kit/swaps/AllSwaps.sol";
import {PoolKind, PoolSwap} from "../kit/swaps/PoolSwap.sol";
import {RouteSwaps} from "../kit/swaps/RouteSwaps.sol";
import {UniswapXFills} from "../kit/swaps/UniswapXFills.sol";

/// @notice Fills UniswapX orders along routes over every kind of pool.
contract UniswapXRouteFiller is UniswapXFills, AllSwaps {
    constructor(address owner_, address weth_, address[] memory reactors) UniswapXFills(owner_, weth_, reactors) {}

    /// @inheritdoc UniswapXFills
    function routeKinds() external pure override returns (uint256) {
        return (2 << uint256(type(PoolKind).max)) - 1;
    }

    function _runSwap(PoolSwap memory swap) internal override(RouteSwaps, AllSwaps) returns (uint256) {
        return super._runSwap(swap);
    }
}

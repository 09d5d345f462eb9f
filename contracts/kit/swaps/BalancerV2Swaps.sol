// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PoolPayments} from "./PoolPayments.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";

/// @notice What routes call on Balancer V2's vault. Kind 0 is an exact input, and 1 an exact output.
interface IBalancerV2Swaps {
    struct Order {
        bytes32 poolId;
        uint8 kind;
        address assetIn;
        address assetOut;
        uint256 amount;
        bytes userData;
    }

    struct BatchStep {
        bytes32 poolId;
        uint256 assetInIndex;
        uint256 assetOutIndex;
        uint256 amount;
        bytes userData;
    }

    struct Parties {
        address sender;
        bool fromInternalBalance;
        address recipient;
        bool toInternalBalance;
    }

    function swap(Order calldata order, Parties calldata parties, uint256 limit, uint256 deadline) external;

    function queryBatchSwap(
        uint8 kind,
        BatchStep[] calldata steps,
        address[] calldata assets,
        Parties calldata parties
    ) external returns (int256[] memory deltas);

    function getPoolTokens(bytes32 poolId) external view returns (address[] memory tokens, uint256[] memory balances);
}

/// @notice Quotes and swaps in a Balancer V2 pool. A swap's data is the vault and the pool's id.
library BalancerV2Hop {
    function run(PoolSwap memory swap) internal returns (uint256) {
        if (swap.quoteOnly) return quote(swap);
        (address vault, bytes32 id) = abi.decode(swap.data, (address, bytes32));
        IBalancerV2Swaps.Order memory order;
        (order.poolId, order.assetIn, order.assetOut) = (id, swap.tokenIn, swap.tokenOut);
        (order.kind, order.amount) = _exactSide(swap);
        PoolPayments.allow(swap.tokenIn, vault, swap.amountIn);
        IBalancerV2Swaps(vault).swap(order, _self(), swap.exactOutput ? swap.amountIn : 0, type(uint256).max);
        PoolPayments.revoke(swap.tokenIn, vault);
        return 0;
    }

    function quote(PoolSwap memory swap) internal returns (uint256) {
        (address vault, bytes32 id) = abi.decode(swap.data, (address, bytes32));
        (uint8 kind, uint256 amount) = _exactSide(swap);
        IBalancerV2Swaps.BatchStep[] memory steps = new IBalancerV2Swaps.BatchStep[](1);
        (steps[0].poolId, steps[0].assetOutIndex, steps[0].amount) = (id, 1, amount);
        address[] memory assets = new address[](2);
        (assets[0], assets[1]) = (swap.tokenIn, swap.tokenOut);
        try IBalancerV2Swaps(vault).queryBatchSwap(kind, steps, assets, _self()) returns (int256[] memory deltas) {
            int256 quoted = swap.exactOutput ? deltas[0] : -deltas[1];
            return quoted > 0 ? uint256(quoted) : 0;
        } catch {
            return 0;
        }
    }

    function _exactSide(PoolSwap memory swap) private pure returns (uint8 kind, uint256 amount) {
        return swap.exactOutput ? (1, swap.amountOut) : (0, swap.amountIn);
    }

    function _self() private view returns (IBalancerV2Swaps.Parties memory) {
        return IBalancerV2Swaps.Parties(address(this), false, address(this), false);
    }
}

/// @notice Lets routes use Balancer V2's pools, of any type.
abstract contract BalancerV2Swaps is RouteSwaps {
    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.BalancerV2 ? BalancerV2Hop.run(swap) : super._runSwap(swap);
    }
}

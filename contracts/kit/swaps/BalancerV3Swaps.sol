// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PoolCallbacks} from "./PoolCallbacks.sol";
import {PoolPayments} from "./PoolPayments.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";

/// @notice What routes call on Balancer V3's vault. Kind 0 is an exact input, and 1 an exact output.
interface IBalancerV3Swaps {
    struct Order {
        uint8 kind;
        address pool;
        address tokenIn;
        address tokenOut;
        uint256 amount;
        uint256 limit;
        bytes userData;
    }

    function unlock(bytes calldata callback) external;

    function swap(Order calldata order) external returns (uint256 calculated, uint256 amountIn, uint256 amountOut);

    function settle(address token, uint256 amount) external;

    function sendTo(address token, address to, uint256 amount) external;

    function getPoolTokens(address pool) external view returns (address[] memory);
}

/// @notice Quotes and swaps in a Balancer V3 pool. A swap's data is the vault.
/// @dev The vault's own `quote` works only in an `eth_call`, so a quote is a swap that backs out.
library BalancerV3Hop {
    /// @dev What the callback gets. `amount` is the exact side of the swap.
    struct Request {
        bool exactOutput;
        bool quoteOnly;
        address pool;
        address tokenIn;
        address tokenOut;
        uint256 amount;
        uint256 amountIn;
    }

    function run(PoolSwap memory swap) internal returns (uint256 quoted) {
        address vault = abi.decode(swap.data, (address));
        bytes memory callback = callbackOf(swap);
        PoolCallbacks.expect(vault, keccak256(callback));
        if (swap.quoteOnly) quoted = quote(swap, vault, callback);
        else IBalancerV3Swaps(vault).unlock(callback);
        PoolCallbacks.clear();
    }

    /// @notice The call that the vault is to make back.
    function callbackOf(PoolSwap memory swap) internal pure returns (bytes memory) {
        return
            abi.encodeWithSelector(
                BalancerV3Swaps.balancerV3Callback.selector,
                swap.exactOutput,
                swap.quoteOnly,
                swap.pool,
                swap.tokenIn,
                swap.tokenOut,
                swap.exactOutput ? swap.amountOut : swap.amountIn,
                swap.amountIn
            );
    }

    function quote(PoolSwap memory swap, address vault, bytes memory callback) internal returns (uint256) {
        return PoolCallbacks.quote(swap, vault, abi.encodeCall(IBalancerV3Swaps.unlock, (callback)), gasleft());
    }

    /// @notice The body of `balancerV3Callback`.
    function settle(Request memory request) internal {
        PoolCallbacks.admit(keccak256(msg.data), 0);
        (uint256 paid, uint256 received) = trade(request);
        if (request.quoteOnly) revert PoolCallbacks.SwapQuoted(paid, received);
        PoolCallbacks.checkPayment(request.exactOutput, request.amountIn, paid);
        PoolPayments.send(request.tokenIn, msg.sender, paid);
        IBalancerV3Swaps(msg.sender).settle(request.tokenIn, paid);
        IBalancerV3Swaps(msg.sender).sendTo(request.tokenOut, address(this), received);
    }

    /// @notice Swaps in the vault that is calling back, and leaves the amounts to be settled.
    function trade(Request memory request) internal returns (uint256 paid, uint256 received) {
        IBalancerV3Swaps.Order memory order;
        (order.pool, order.tokenIn, order.tokenOut) = (request.pool, request.tokenIn, request.tokenOut);
        order.amount = request.amount;
        if (request.exactOutput) (order.kind, order.limit) = (1, type(uint256).max);
        (, paid, received) = IBalancerV3Swaps(msg.sender).swap(order);
    }
}

/// @notice Lets routes use Balancer V3's pools, of any type.
abstract contract BalancerV3Swaps is RouteSwaps {
    constructor() {
        PoolCallbacks.prepare();
    }

    /// @notice Swaps and settles the hop in progress, for its vault and nobody else.
    function balancerV3Callback(BalancerV3Hop.Request memory request) external {
        BalancerV3Hop.settle(request);
    }

    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.BalancerV3 ? BalancerV3Hop.run(swap) : super._runSwap(swap);
    }
}

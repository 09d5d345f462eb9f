// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {PoolCallbacks} from "./PoolCallbacks.sol";
import {PoolPayments} from "./PoolPayments.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";

/// @notice What routes call on Uniswap V4's pool manager.
interface IV4Swaps {
    struct Key {
        address currency0;
        address currency1;
        uint24 fee;
        int24 tickSpacing;
        address hooks;
    }

    struct Order {
        bool zeroForOne;
        int256 amountSpecified;
        uint160 priceLimit;
    }

    function unlock(bytes calldata data) external;

    function swap(Key calldata key, Order calldata order, bytes calldata hookData) external returns (int256 deltas);

    function sync(address currency) external;

    function settle() external payable;

    function take(address currency, address to, uint256 amount) external;

    function extsload(bytes32 slot) external view returns (uint256);
}

/// @notice Quotes and swaps in a Uniswap V4 pool. A swap's pool is the manager, and its data is the pool's key.
/// @dev In a pool of the native coin, the swap's other token is the wrapper, which is unwrapped or wrapped here.
library UniswapV4Hop {
    /// @dev What the callback gets. `amount` is the exact side of the swap.
    struct Request {
        IV4Swaps.Key key;
        bool exactOutput;
        bool quoteOnly;
        address tokenIn;
        address tokenOut;
        uint256 amount;
        uint256 amountIn;
    }

    function run(PoolSwap memory swap) internal returns (uint256 quoted) {
        bytes memory request = requestOf(swap);
        PoolCallbacks.expect(swap.pool, keccak256(request));
        // As in V3, a quote gets half the gas.
        if (swap.quoteOnly) quoted = quote(swap, request, gasleft() / 2);
        else IV4Swaps(swap.pool).unlock(request);
        PoolCallbacks.clear();
    }

    function requestOf(PoolSwap memory swap) internal pure returns (bytes memory) {
        uint256 amount = swap.exactOutput ? swap.amountOut : swap.amountIn;
        return
            bytes.concat(
                swap.data,
                abi.encode(swap.exactOutput, swap.quoteOnly, swap.tokenIn, swap.tokenOut, amount, swap.amountIn)
            );
    }

    function quote(PoolSwap memory swap, bytes memory request, uint256 gas) internal returns (uint256) {
        return PoolCallbacks.quote(swap, swap.pool, abi.encodeCall(IV4Swaps.unlock, (request)), gas);
    }

    /// @notice The body of `unlockCallback`.
    function settle(bytes calldata data) internal {
        PoolCallbacks.admit(keccak256(data), 0);
        Request memory request = abi.decode(data, (Request));
        (uint256 paid, uint256 received) = trade(request);
        if (request.quoteOnly) revert PoolCallbacks.SwapQuoted(paid, received);
        PoolCallbacks.checkPayment(request.exactOutput, request.amountIn, paid);

        IV4Swaps manager = IV4Swaps(msg.sender);
        bool native = request.key.currency0 == address(0);
        bool nativeIn = native && request.tokenOut == request.key.currency1;
        manager.sync(nativeIn ? address(0) : request.tokenIn);
        if (nativeIn) PoolPayments.unwrap(request.tokenIn, paid);
        else PoolPayments.send(request.tokenIn, msg.sender, paid);
        manager.settle{value: nativeIn ? paid : 0}();

        bool nativeOut = native && !nativeIn;
        uint256 held = address(this).balance;
        manager.take(nativeOut ? address(0) : request.tokenOut, address(this), received);
        if (nativeOut) PoolPayments.wrapGain(request.tokenOut, held);
    }

    /// @notice Swaps in the manager that is calling back, and leaves the amounts to be settled.
    function trade(Request memory request) internal returns (uint256 paid, uint256 received) {
        bool zeroForOne = request.tokenOut == request.key.currency1;
        int256 amount = SafeCast.toInt256(request.amount);
        // Unlike V3, V4 takes a negative amount for an exact input.
        IV4Swaps.Order memory order = IV4Swaps.Order(
            zeroForOne,
            request.exactOutput ? amount : -amount,
            PoolCallbacks.noPriceLimit(zeroForOne)
        );
        int256 deltas = IV4Swaps(msg.sender).swap(request.key, order, "");
        (int256 deltaIn, int256 deltaOut) = (deltas >> 128, int128(deltas));
        if (!zeroForOne) (deltaIn, deltaOut) = (deltaOut, deltaIn);
        return (SafeCast.toUint256(-deltaIn), SafeCast.toUint256(deltaOut));
    }
}

/// @notice Lets routes use Uniswap V4. For pools of the native coin, the contract needs a `receive` function.
abstract contract UniswapV4Swaps is RouteSwaps {
    constructor() {
        PoolCallbacks.prepare();
    }

    /// @notice Swaps and settles the hop in progress, for its pool manager and nobody else.
    function unlockCallback(bytes calldata data) external returns (bytes memory) {
        UniswapV4Hop.settle(data);
        return "";
    }

    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.UniswapV4 ? UniswapV4Hop.run(swap) : super._runSwap(swap);
    }
}

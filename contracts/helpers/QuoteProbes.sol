// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IV2Pairs, IV2Swaps, IV3Pools, IV3Swaps} from "../interfaces/IUniswap.sol";
import {SwapRoute} from "../libraries/SwapRoute.sol";

// The probes are never deployed. An `eth_call` runs their creation code, which returns an answer in place of code.

/// @notice Answers `(pair, reserve0, reserve1)`, all zero if there is no pair.
contract V2ReservesProbe {
    constructor(IV2Pairs factory, address token0, address token1) {
        address pair = factory.getPair(token0, token1);
        (uint112 reserve0, uint112 reserve1, ) = pair == address(0) ? (0, 0, 0) : IV2Swaps(pair).getReserves();
        bytes memory answer = abi.encode(pair, reserve0, reserve1);
        // A constructor has no other way to return data.
        assembly ("memory-safe") {
            return(add(answer, 32), mload(answer))
        }
    }
}

/// @notice Answers `(pool, amountOut, gas)[]`, one for each fee. A pool that cannot take the whole input gives zero.
contract V3QuoteProbe {
    struct Answer {
        address pool;
        uint256 amountOut;
        uint256 gas;
    }

    constructor(IV3Pools factory, address tokenIn, address tokenOut, int256 amountIn, uint24[] memory fees) {
        // A pool calls back, and a contract under construction has no code to call.
        V3SwapTrial trial = new V3SwapTrial();
        Answer[] memory answers = new Answer[](fees.length);
        for (uint256 i; i < fees.length; ++i) {
            address pool = factory.getPool(tokenIn, tokenOut, fees[i]);
            if (pool == address(0)) continue;
            (uint256 amountOut, uint256 gas) = trial.run(pool, tokenIn < tokenOut, amountIn);
            answers[i] = Answer(pool, amountOut, gas);
        }
        bytes memory answer = abi.encode(answers);
        // A constructor has no other way to return data.
        assembly ("memory-safe") {
            return(add(answer, 32), mload(answer))
        }
    }
}

/// @notice Lets a pool work a swap out, and backs out when it asks to be paid.
contract V3SwapTrial {
    // One pool cannot use up the gas of the others.
    uint256 private constant POOL_GAS = 3_000_000;

    error Deltas(int256 amount0, int256 amount1);

    function run(address pool, bool zeroForOne, int256 amountIn) external returns (uint256 amountOut, uint256 gas) {
        bytes memory request = abi.encodeCall(
            IV3Swaps.swap,
            (address(this), zeroForOne, amountIn, SwapRoute.noPriceLimit(zeroForOne), "")
        );
        gas = gasleft();
        (, bytes memory reason) = pool.call{gas: POOL_GAS}(request);
        gas -= gasleft();
        if (reason.length != 68 || bytes4(reason) != Deltas.selector) return (0, gas);

        int256 paid;
        int256 received;
        // `abi.decode` cannot skip the selector of bytes in memory.
        assembly ("memory-safe") {
            paid := mload(add(reason, 36))
            received := mload(add(reason, 68))
        }
        if (!zeroForOne) (paid, received) = (received, paid);
        if (paid == amountIn && received < 0) amountOut = uint256(-received);
    }

    function uniswapV3SwapCallback(int256 amount0, int256 amount1, bytes calldata) external pure {
        revert Deltas(amount0, amount1);
    }
}

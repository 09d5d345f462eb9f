// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PoolSwap} from "./PoolSwap.sol";

/// @notice Finds the input for an exact output, in a pool that quotes only the output of an input.
library InputSearch {
    uint256 private constant MAX_QUOTES = 24;
    /// Outputs closer than this differ mostly by rounding, so they tell nothing of the price.
    uint256 private constant MIN_RISE = 64;

    /// @notice An input that buys `swap.amountOut`, with about a billionth to spare at most. Zero if it finds none.
    /// @dev The secant method. It starts from the quote of the opposite swap, which is of the right size.
    /// @param outputOf Quotes `(swap, tokenIn, tokenOut, amountIn)`, and gives zero if the pool refuses.
    function find(
        PoolSwap memory swap,
        function(PoolSwap memory, address, address, uint256) internal view returns (uint256) outputOf
    ) internal view returns (uint256 best) {
        uint256 wanted = swap.amountOut;
        uint256 input = outputOf(swap, swap.tokenOut, swap.tokenIn, wanted);
        if (input == 0) input = wanted;
        // The point before, and the slope: [input, output, run, rise].
        uint256[4] memory line;
        for (uint256 i; i < MAX_QUOTES && input <= type(uint128).max; ++i) {
            uint256 output = outputOf(swap, swap.tokenIn, swap.tokenOut, input);
            if (output == 0) {
                // Too little to buy a unit, unless a smaller input has bought some.
                if (line[3] != 0) break;
                input <<= 8;
                continue;
            }
            uint256 rise = _distance(output, line[1]);
            if (line[3] == 0 || rise >= MIN_RISE) (line[2], line[3]) = (_distance(input, line[0]), rise);
            (line[0], line[1]) = (input, output);
            if (output < wanted) {
                input += ((wanted - output) * line[2] - 1) / line[3] + 1;
                if (best != 0 && input >= best) break;
                continue;
            }
            best = input;
            uint256 step = ((output - wanted) * line[2]) / line[3];
            if (step <= input >> 30) break;
            input -= step < input ? step : input / 2;
        }
    }

    function _distance(uint256 a, uint256 b) private pure returns (uint256) {
        return a > b ? a - b : b - a;
    }

    /// @notice The number that a view returns, or zero if it reverts.
    function read(address target, bytes memory request) internal view returns (uint256) {
        (bool ok, bytes memory answer) = target.staticcall(request);
        return ok && answer.length >= 32 ? uint256(bytes32(answer)) : 0;
    }
}

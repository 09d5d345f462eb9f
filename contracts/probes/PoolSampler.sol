// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @notice Makes a call and reverts with its result, so that no quote changes the state that the next one sees.
/// @dev Its calldata is `target (32 bytes), gas (32), data`. It reverts with `success (32), result`.
contract UndoneCalls {
    uint256 private constant MAX_RESULT = 4_096;

    fallback() external {
        // Every byte of this contract is paid for in each probe, so it does without the ABI coder.
        assembly {
            calldatacopy(0, 64, sub(calldatasize(), 64))
            let ok := call(calldataload(32), calldataload(0), 0, 0, sub(calldatasize(), 64), 0, 0)
            let size := returndatasize()
            if gt(size, MAX_RESULT) {
                size := MAX_RESULT
            }
            mstore(0, ok)
            returndatacopy(32, 0, size)
            revert(0, add(size, 32))
        }
    }
}

/// @notice Asks the quoter of a pool kind about many amounts, or about each hop of a route.
library PoolSampler {
    /// One pool cannot use up the gas of the others.
    uint256 private constant QUOTE_GAS = 3_000_000;
    uint256 private constant SAMPLE_GAS = 600_000;
    uint256 private constant MAX_SAMPLES = 20;
    uint256 private constant SAMPLE_BYTES_GAS = 32 * 200;
    // Deviations are in millionths of the output.
    uint256 private constant UNTESTED = 1e6;
    uint256 private constant CLOSE_ENOUGH = 20;

    struct Swap {
        address pool;
        bytes data;
        address tokenIn;
        address tokenOut;
    }

    /// @dev `weight` gives the hop's share of its input token, as in a route. `quoter` is the index of a helper.
    struct Step {
        uint256 quoter;
        Swap swap;
        uint256 weight;
    }

    /// @dev `deviation` is how far off a guess between this sample and the one before may be.
    struct Sample {
        uint256 amountIn;
        uint256 amountOut;
        uint256 deviation;
    }

    struct Sampling {
        UndoneCalls caller;
        address quoter;
        Swap swap;
        Sample[] samples;
        uint256 count;
        uint256 hopGas;
    }

    function callAndUndo(
        UndoneCalls caller,
        address target,
        bytes memory data,
        uint256 gas
    ) internal returns (bool ok, bytes memory result) {
        (, result) = address(caller).call(abi.encodePacked(uint256(uint160(target)), gas, data));
        if (result.length < 32) return (false, "");
        // Bytes in memory cannot be sliced, so the word that holds `ok` becomes the length.
        assembly ("memory-safe") {
            ok := mload(add(result, 32))
            mstore(add(result, 32), sub(mload(result), 32))
            result := add(result, 32)
        }
    }

    /// @notice Quotes amounts from a sliver of the pool's balance to three times it, most where the price bends.
    /// @param request A `Swap`.
    /// @return ok Whether the pool has a balance.
    /// @return answer Packed: a hop's gas (4 bytes), then each input and its output (16 each), ascending.
    function sample(
        UndoneCalls caller,
        address quoter,
        bytes memory request,
        uint256 budget
    ) internal returns (bool ok, bytes memory answer) {
        uint256 floor = gasleft() - budget;
        Sampling memory s = Sampling(caller, quoter, abi.decode(request, (Swap)), new Sample[](MAX_SAMPLES), 0, 0);
        uint256 depth = _depth(s);
        if (depth == 0) return (false, "");
        // In ten-thousandths of the balance. A Balancer pool takes at most 30%.
        uint16[5] memory first = [1, 300, 2_990, 10_000, 30_000];
        for (; s.count < first.length && _hasGas(s, floor); ++s.count) {
            uint256 amountIn = Math.ceilDiv(depth * first[s.count], 10_000);
            s.samples[s.count] = Sample(amountIn, _sampleAt(s, amountIn), s.count == 0 ? 0 : UNTESTED);
        }
        while (s.count < MAX_SAMPLES && _hasGas(s, floor)) {
            if (!_bisectWorst(s)) break;
        }
        answer = abi.encodePacked(uint32(s.hopGas));
        for (uint256 i; i < s.count; ++i) {
            Sample memory one = s.samples[i];
            if (one.amountOut > 0) answer = abi.encodePacked(answer, uint128(one.amountIn), uint128(one.amountOut));
        }
        ok = true;
    }

    /// @notice Quotes each hop for what the hops before it give.
    /// @param request `(uint256 amountIn, Step[] steps)`.
    /// @return ok Always true: a hop that fails gives nothing.
    /// @return answer Packed: each hop's input, output and gas, a word each.
    function quoteRoute(
        UndoneCalls caller,
        address[] memory quoters,
        bytes memory request
    ) internal returns (bool ok, bytes memory answer) {
        (uint256 total, Step[] memory steps) = abi.decode(request, (uint256, Step[]));
        uint256[2][] memory amounts = new uint256[2][](steps.length);
        for (uint256 i; i < steps.length; ++i) {
            amounts[i][0] = _share(steps, amounts, i, total);
            uint256 gas;
            (amounts[i][1], gas) = _quote(caller, quoters[steps[i].quoter], steps[i].swap, amounts[i][0], QUOTE_GAS);
            answer = abi.encodePacked(answer, amounts[i], gas);
            if (amounts[i][1] == 0) break;
        }
        ok = true;
    }

    function _share(
        Step[] memory steps,
        uint256[2][] memory amounts,
        uint256 index,
        uint256 total
    ) private pure returns (uint256) {
        address token = steps[index].swap.tokenIn;
        uint256 left = token == steps[0].swap.tokenIn ? total : 0;
        uint256 weights;
        for (uint256 i; i < steps.length; ++i) {
            if (steps[i].swap.tokenOut == token) left += amounts[i][1];
            if (steps[i].swap.tokenIn != token) continue;
            if (i < index) left -= amounts[i][0];
            else weights += steps[i].weight;
        }
        return Math.mulDiv(left, steps[index].weight, weights);
    }

    function _bisectWorst(Sampling memory s) private returns (bool) {
        uint256 worst;
        for (uint256 i = 1; i < s.count; ++i) {
            if (s.samples[i - 1].amountOut > 0 && s.samples[i].deviation > s.samples[worst].deviation) worst = i;
        }
        if (s.samples[worst].deviation <= CLOSE_ENOUGH) return false;
        Sample memory low = s.samples[worst - 1];
        Sample memory high = s.samples[worst];
        Sample memory middle = Sample((low.amountIn + high.amountIn) / 2, 0, 0);
        middle.amountOut = _sampleAt(s, middle.amountIn);
        if (middle.amountOut == 0 || high.amountOut == 0) {
            // The pool's limit lies between them. A few halvings find it well enough.
            high.deviation /= 32;
        } else {
            // Input over output is a straight line for a constant product, and nearly so for most other pools.
            uint256 guess = (_price(low) + _price(high)) / 2;
            uint256 actual = _price(middle);
            high.deviation = Math.mulDiv(guess > actual ? guess - actual : actual - guess, 1e6, actual + 1);
            // Nobody sells far below the pool's price, so precision there is worth less.
            if (_price(low) > (_price(s.samples[0]) * 3) / 2) high.deviation /= 64;
        }
        middle.deviation = high.deviation;
        for (uint256 i = s.count++; i > worst; --i) s.samples[i] = s.samples[i - 1];
        s.samples[worst] = middle;
        return true;
    }

    function _price(Sample memory one) private pure returns (uint256) {
        return one.amountOut == 0 ? 0 : (one.amountIn << 120) / one.amountOut;
    }

    function _hasGas(Sampling memory s, uint256 floor) private view returns (bool) {
        return gasleft() > floor + (s.count + 1) * SAMPLE_BYTES_GAS + s.hopGas;
    }

    function _depth(Sampling memory s) private returns (uint256) {
        bytes memory data = abi.encodeWithSignature(
            "depth(address,bytes,address)",
            s.swap.pool,
            s.swap.data,
            s.swap.tokenIn
        );
        (bool ok, bytes memory result) = callAndUndo(s.caller, s.quoter, data, SAMPLE_GAS);
        return ok && result.length == 32 ? Math.min(abi.decode(result, (uint256)), type(uint120).max) : 0;
    }

    function _sampleAt(Sampling memory s, uint256 amountIn) private returns (uint256) {
        (uint256 amountOut, uint256 gas) = _quote(s.caller, s.quoter, s.swap, amountIn, SAMPLE_GAS);
        if (amountOut == 0 || amountOut > type(uint128).max) return 0;
        if (s.hopGas == 0) s.hopGas = gas;
        return amountOut;
    }

    function _quote(
        UndoneCalls caller,
        address quoter,
        Swap memory swap,
        uint256 amountIn,
        uint256 gas
    ) private returns (uint256, uint256) {
        bytes memory data = abi.encodeWithSignature(
            "quote(address,bytes,address,address,uint256)",
            swap.pool,
            swap.data,
            swap.tokenIn,
            swap.tokenOut,
            amountIn
        );
        (bool ok, bytes memory result) = callAndUndo(caller, quoter, data, gas);
        if (!ok || result.length != 64) return (0, 0);
        return abi.decode(result, (uint256, uint256));
    }
}

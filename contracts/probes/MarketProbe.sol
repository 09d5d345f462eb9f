// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PoolSampler, UndoneCalls} from "./PoolSampler.sol";
import {TickReader} from "./TickReader.sol";

/// @notice Runs the router's jobs in one `eth_call`. It is never deployed: its creation code returns the answers.
/// @dev A job is `op (1 byte), target (20), gas (4), length (2), data`, and an answer `status (1), length (2), data`.
/// Jobs for which the call has no more gas or room go unanswered, and the caller sends them again.
contract MarketProbe {
    uint256 private constant CALL = 0;
    uint256 private constant TICKS = 1;
    uint256 private constant SAMPLES = 2;
    /// Set in `op` if the target is the index of a helper.
    uint256 private constant TO_HELPER = 0x80;

    bytes1 private constant FAILED = 0x00;
    bytes1 private constant OK = 0x01;
    /// A word of zeros, which is what a factory says of most pairs.
    bytes1 private constant ZERO = 0x02;

    // What a constructor returns counts as code: it is limited in size, and paid for by the byte.
    uint256 private constant MAX_ANSWER = 24_576;
    uint256 private constant BYTE_GAS = 200;
    uint256 private constant SPARE_GAS = 100_000;
    /// The least with which a job that reads a curve is started.
    uint256 private constant MIN_CURVE_BYTES = 256;

    struct Run {
        UndoneCalls caller;
        address[] helpers;
        /// The sum of the gas of the curve jobs still to come, which share what is left in that proportion.
        uint256 curveGas;
        bytes answer;
    }

    error HelperNotCreated();

    constructor(bytes[] memory helpers, bytes memory jobs, uint256 curveGas) {
        Run memory run = Run(new UndoneCalls(), new address[](helpers.length), curveGas, new bytes(MAX_ANSWER + 32));
        for (uint256 i; i < helpers.length; ++i) run.helpers[i] = _deploy(helpers[i]);
        uint256 size;
        for (uint256 offset; offset < jobs.length;) {
            uint256 header = _word(jobs, offset) >> 40;
            bytes memory data = new bytes(uint16(header));
            _copy(jobs, offset + 27, data, 0, data.length);
            offset += 27 + data.length;

            bytes memory entry = _runJob(run, header, data, size);
            if (entry.length == 0 || size + entry.length > MAX_ANSWER) break;
            if (gasleft() < (size + entry.length) * BYTE_GAS + SPARE_GAS / 10) break;
            _copy(entry, 0, run.answer, size, entry.length);
            size += entry.length;
        }
        bytes memory answer = run.answer;
        // A constructor has no other way to return data.
        assembly ("memory-safe") {
            return(add(answer, 32), size)
        }
    }

    /// @return The job's answer, or nothing if it has to wait for another call.
    function _runJob(Run memory run, uint256 header, bytes memory data, uint256 size) private returns (bytes memory) {
        uint256 op = (header >> 208) & ~TO_HELPER;
        address target = address(uint160(header >> 48));
        if ((header >> 208) & TO_HELPER != 0) target = run.helpers[uint160(target)];
        uint256 gas = uint32(header >> 16);
        uint256 available = gasleft() - (gasleft() >> 4);
        if (available < size * BYTE_GAS + SPARE_GAS) return "";
        available -= size * BYTE_GAS + SPARE_GAS;

        bool ok;
        if (op == TICKS || op == SAMPLES) {
            uint256 room = ((MAX_ANSWER - size) * gas) / run.curveGas;
            uint256 budget = (available * gas) / run.curveGas;
            run.curveGas -= gas;
            if (budget < gas / 8) budget = gas / 8;
            if (budget > gas) budget = gas;
            if (budget > available || size + MIN_CURVE_BYTES > MAX_ANSWER) return "";
            (ok, data) = op == TICKS
                ? TickReader.read(target, data, budget, room)
                : PoolSampler.sample(run.caller, target, data, budget);
        } else if (gas > available && size > 0) {
            return "";
        } else if (op == CALL) {
            (ok, data) = PoolSampler.callAndUndo(run.caller, target, data, gas);
        } else {
            (ok, data) = PoolSampler.quoteRoute(run.caller, run.helpers, data);
        }
        if (ok && data.length == 32 && _word(data, 0) == 0) return abi.encodePacked(ZERO, uint16(0));
        return abi.encodePacked(ok ? OK : FAILED, uint16(data.length), data);
    }

    function _deploy(bytes memory code) private returns (address helper) {
        // Solidity can create only contracts that it knows.
        assembly ("memory-safe") {
            helper := create(0, add(code, 32), mload(code))
        }
        if (helper == address(0)) revert HelperNotCreated();
    }

    function _word(bytes memory data, uint256 offset) private pure returns (uint256 word) {
        // Bytes in memory cannot be sliced.
        assembly ("memory-safe") {
            word := mload(add(add(data, 32), offset))
        }
    }

    function _copy(
        bytes memory from,
        uint256 fromOffset,
        bytes memory to,
        uint256 toOffset,
        uint256 length
    ) private view {
        // The identity precompile copies memory under any EVM version.
        assembly ("memory-safe") {
            pop(staticcall(gas(), 4, add(add(from, 32), fromOffset), length, add(add(to, 32), toOffset), length))
        }
    }
}

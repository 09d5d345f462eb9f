// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @notice Reads the ticks that a swap in one direction would cross, in a pool like Uniswap V3's or in a V4 manager.
library TickReader {
    int256 private constant MAX_TICK = 887_272;
    uint256 private constant READ_GAS = 40_000;
    uint256 private constant TICK_BYTES = 19;
    uint256 private constant HEADER_BYTES = 51;
    uint256 private constant BYTE_GAS = 200;
    // Where a V4 manager keeps its pools, and each pool its parts.
    uint256 private constant V4_POOLS = 6;
    uint256 private constant V4_LIQUIDITY = 3;
    uint256 private constant V4_TICKS = 4;
    uint256 private constant V4_BITMAP = 5;

    struct Walk {
        address pool;
        /// The first slot of a V4 pool's state. Zero for a pool that is a contract.
        uint256 slot;
        bool down;
        int256 spacing;
        int256 tick;
        bool failed;
    }

    /// @param request `(bool zeroForOne, uint24 maxTicksAway, bytes32 v4PoolId, int24 v4TickSpacing)`.
    /// @return ok Whether the pool answered.
    /// @return answer Packed: price, tick, liquidity, fee, spacing, the last tick reached, then each tick and its net liquidity.
    function read(
        address pool,
        bytes memory request,
        uint256 budget,
        uint256 room
    ) internal view returns (bool ok, bytes memory answer) {
        uint256 floor = gasleft() - budget;
        (bool down, int256 range, bytes32 id, int256 spacing) = abi.decode(request, (bool, int256, bytes32, int256));
        Walk memory walk = Walk(
            pool,
            id == 0 ? 0 : uint256(keccak256(abi.encode(id, V4_POOLS))),
            down,
            spacing,
            0,
            false
        );
        answer = id == 0 ? _v3State(walk) : _v4State(walk);
        if (walk.failed || walk.spacing <= 0) return (false, "");
        answer = bytes.concat(answer, _ticks(walk, range, floor, room));
        ok = !walk.failed;
    }

    function _v3State(Walk memory walk) private view returns (bytes memory) {
        (uint256 price, uint256 tick) = _get(walk, abi.encodeWithSignature("slot0()"));
        (uint256 liquidity, ) = _get(walk, abi.encodeWithSignature("liquidity()"));
        (uint256 fee, ) = _get(walk, abi.encodeWithSignature("fee()"));
        (uint256 spacing, ) = _get(walk, abi.encodeWithSignature("tickSpacing()"));
        walk.spacing = int24(int256(spacing));
        walk.tick = int24(int256(tick));
        return _state(walk, price, liquidity, fee);
    }

    function _v4State(Walk memory walk) private view returns (bytes memory) {
        uint256 slot0 = _load(walk, walk.slot);
        walk.tick = int24(int256(slot0 >> 160));
        uint256 protocolFee = (slot0 >> (walk.down ? 184 : 196)) & 0xfff;
        uint256 lpFee = uint24(slot0 >> 208);
        uint256 fee = protocolFee + lpFee - (protocolFee * lpFee) / 1e6;
        return _state(walk, uint160(slot0), _load(walk, walk.slot + V4_LIQUIDITY), fee);
    }

    function _state(
        Walk memory walk,
        uint256 price,
        uint256 liquidity,
        uint256 fee
    ) private pure returns (bytes memory) {
        if (price == 0) walk.failed = true;
        return abi.encodePacked(uint160(price), int24(walk.tick), uint128(liquidity), uint24(fee), int24(walk.spacing));
    }

    // It steps as a swap does: to the next initialized tick in the bitmap's word, or else to the end of that word.
    function _ticks(Walk memory walk, int256 range, uint256 floor, uint256 room) private view returns (bytes memory) {
        bytes memory ticks;
        int256 start = walk.tick;
        int256 last;
        do {
            bool initialized;
            (last, initialized) = _next(walk);
            if (last <= -MAX_TICK || last >= MAX_TICK) {
                last = walk.down ? -MAX_TICK : MAX_TICK;
                break;
            }
            if (initialized) ticks = abi.encodePacked(ticks, int24(last), _netLiquidity(walk, last));
            walk.tick = walk.down ? last - 1 : last;
        } while (
            !walk.failed &&
                (walk.down ? start - last : last - start) < range &&
                gasleft() > floor + ticks.length * BYTE_GAS + READ_GAS &&
                HEADER_BYTES + ticks.length + TICK_BYTES <= room
        );
        return abi.encodePacked(int24(last), ticks);
    }

    function _next(Walk memory walk) private view returns (int256 tick, bool initialized) {
        int256 index = walk.tick / walk.spacing;
        if (walk.tick % walk.spacing < 0) --index;
        if (!walk.down) ++index;
        uint256 from = uint256(index & 255);
        uint256 bits = _bitmap(walk, index >> 8);
        bits = walk.down ? (bits << (255 - from)) >> (255 - from) : (bits >> from) << from;
        initialized = bits != 0;
        uint256 bit = walk.down ? 0 : 255;
        if (initialized) bit = Math.log2(walk.down ? bits : bits & ~(bits - 1));
        tick = ((index >> 8) * 256 + int256(bit)) * walk.spacing;
    }

    function _bitmap(Walk memory walk, int256 word) private view returns (uint256 bits) {
        if (walk.slot != 0) return _load(walk, uint256(keccak256(abi.encode(word, walk.slot + V4_BITMAP))));
        (bits, ) = _get(walk, abi.encodeWithSignature("tickBitmap(int16)", word));
    }

    function _netLiquidity(Walk memory walk, int256 tick) private view returns (uint128) {
        if (walk.slot != 0)
            return uint128(_load(walk, uint256(keccak256(abi.encode(tick, walk.slot + V4_TICKS)))) >> 128);
        (, uint256 net) = _get(walk, abi.encodeWithSignature("ticks(int24)", tick));
        return uint128(net);
    }

    function _load(Walk memory walk, uint256 slot) private view returns (uint256 value) {
        (value, ) = _get(walk, abi.encodeWithSignature("extsload(bytes32)", slot));
    }

    /// @dev The first two words of a view's answer. Forks add fields after those, so the rest is not decoded.
    function _get(Walk memory walk, bytes memory data) private view returns (uint256 first, uint256 second) {
        if (walk.failed) return (0, 0);
        address pool = walk.pool;
        bool ok;
        // A Solidity call would copy all that the pool returns, however much that is.
        assembly ("memory-safe") {
            ok := staticcall(READ_GAS, pool, add(data, 32), mload(data), 0, 64)
            ok := and(ok, gt(returndatasize(), 31))
            first := mload(0)
            second := mload(32)
        }
        walk.failed = !ok;
    }
}

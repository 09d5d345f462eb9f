// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PoolKind, PoolSwap, RouteErrors} from "./PoolSwap.sol";

/// @notice A swap in its place in a route. A share is in units of 2^-128, and zero means all.
/// @param inShare How much it sells of what the route has left of its input token.
/// @param outShare For an exact output, how much it buys of what the route still lacks of its output token.
struct RouteHop {
    PoolSwap swap;
    uint256 inShare;
    uint256 outShare;
}

/// @notice Reads the bytes of `encodeRoute`.
/// @dev Format 1 is the ABI encoding of a chain of hops, so its first byte is zero. Format 2 is packed: the byte 2, the
/// number of hops (1 byte), then for each its kind (1), pool, input token and output token (20 each), shares (16 each),
/// the length of its data (2) and the data.
library RouteCodec {
    struct ChainHop {
        uint8 kind;
        address pool;
        address tokenOut;
        bytes data;
    }

    uint256 private constant HEADER_BYTES = 95;

    /// @notice A route's hops. It reverts unless they start at `tokenIn`.
    function decode(bytes memory route, address tokenIn) internal pure returns (RouteHop[] memory hops) {
        if (route.length < 2) revert RouteErrors.RouteMalformed();
        if (route[0] == 0) return _decodeChain(route, tokenIn);
        if (route[0] != 0x02) revert RouteErrors.RouteMalformed();
        hops = _decodePacked(route);
        address start = hops.length == 0 ? tokenIn : hops[0].swap.tokenIn;
        if (start != tokenIn) revert RouteErrors.RouteStartsElsewhere(start, tokenIn);
    }

    /// @notice The pool, if the route is one Uniswap V3 hop to `tokenOut` in format 1. Otherwise zero.
    function onlyV3Pool(bytes memory route, address tokenOut) internal pure returns (address pool) {
        // Measured: decoding the commonest route in full makes it cost more than Uniswap's router. Its eight words are
        // an offset, the count, an offset, the kind, the pool, the token, an offset and the data's length.
        assembly ("memory-safe") {
            if eq(mload(route), 256) {
                let isOneHop := and(eq(mload(add(route, 32)), 32), eq(mload(add(route, 64)), 1))
                let isV3ToToken := and(eq(mload(add(route, 128)), 1), eq(mload(add(route, 192)), tokenOut))
                if and(isOneHop, isV3ToToken) {
                    pool := mload(add(route, 160))
                }
            }
        }
    }

    function _decodeChain(bytes memory route, address token) private pure returns (RouteHop[] memory hops) {
        ChainHop[] memory chain = abi.decode(route, (ChainHop[]));
        hops = new RouteHop[](chain.length);
        for (uint256 i; i < chain.length; ++i) {
            (PoolSwap memory swap, ChainHop memory hop) = (hops[i].swap, chain[i]);
            swap.kind = _kind(hop.kind);
            swap.pool = hop.pool;
            swap.tokenIn = token;
            swap.tokenOut = token = hop.tokenOut;
            swap.data = hop.data;
        }
    }

    function _decodePacked(bytes memory route) private pure returns (RouteHop[] memory hops) {
        hops = new RouteHop[](uint8(route[1]));
        uint256 offset = 2;
        for (uint256 i; i < hops.length; ++i) {
            RouteHop memory hop = hops[i];
            hop.swap.kind = _kind(uint8(_read(route, offset, 1)));
            hop.swap.pool = address(uint160(_read(route, offset + 1, 20)));
            hop.swap.tokenIn = address(uint160(_read(route, offset + 21, 20)));
            hop.swap.tokenOut = address(uint160(_read(route, offset + 41, 20)));
            hop.inShare = _read(route, offset + 61, 16);
            hop.outShare = _read(route, offset + 77, 16);
            hop.swap.data = _slice(route, offset + HEADER_BYTES, _read(route, offset + 93, 2));
            offset += HEADER_BYTES + hop.swap.data.length;
        }
        if (offset != route.length) revert RouteErrors.RouteMalformed();
    }

    function _kind(uint8 kind) private pure returns (PoolKind) {
        if (kind > uint8(type(PoolKind).max)) revert RouteErrors.RouteKindNotSupported(kind);
        return PoolKind(kind);
    }

    function _read(bytes memory route, uint256 offset, uint256 size) private pure returns (uint256 value) {
        if (offset + size > route.length) revert RouteErrors.RouteMalformed();
        // Bytes in memory cannot be sliced.
        assembly ("memory-safe") {
            value := shr(sub(256, mul(8, size)), mload(add(add(route, 32), offset)))
        }
    }

    function _slice(bytes memory route, uint256 offset, uint256 size) private pure returns (bytes memory part) {
        part = new bytes(size);
        // Paris has no instruction that copies memory. The caller refuses a route that ends before the part does.
        assembly ("memory-safe") {
            for {
                let i := 0
            } lt(i, size) {
                i := add(i, 32)
            } {
                mstore(add(add(part, 32), i), mload(add(add(route, 32), add(offset, i))))
            }
        }
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IV3Swaps} from "../interfaces/IUniswap.sol";
import {IBalancerV2Swaps} from "../kit/swaps/BalancerV2Swaps.sol";
import {ICurveSwaps} from "../kit/swaps/CurveSwaps.sol";

// Lookups in which one call needs the answer of another. Like the quoters, these live only inside an `eth_call`.

/// @notice The first word of a view's answer, or zero if it fails.
function readWord(address target, bytes memory request, uint256 gas) view returns (uint256) {
    (bool ok, bytes memory answer) = target.staticcall{gas: gas}(request);
    return ok && answer.length >= 32 ? uint256(bytes32(answer)) : 0;
}

/// @notice Finds a pair's pools in a factory like Uniswap V3's.
contract V3PoolReader {
    /// One pool cannot use up the gas of the others.
    uint256 private constant READ_GAS = 40_000;

    /// @notice Any swap callback. It reverts with its own selector.
    // solhint-disable-next-line payable-fallback
    fallback() external {
        bytes4 selector = msg.sig;
        // An error's selector cannot be chosen at run time.
        assembly ("memory-safe") {
            mstore(0, selector)
            revert(0, 4)
        }
    }

    /// @param getPool The start of the factory's call, which a tier completes.
    /// @param findCallback Whether to learn what the pools call back.
    /// @return answer Packed: the callback's selector or zero (4 bytes), then the address (20) and fee (3) of each pool.
    function find(
        address factory,
        bytes calldata getPool,
        uint256[] calldata tiers,
        bool findCallback
    ) external returns (bytes memory answer) {
        bytes4 callback;
        for (uint256 i; i < tiers.length; ++i) {
            address pool = address(uint160(readWord(factory, abi.encodePacked(getPool, tiers[i]), READ_GAS)));
            if (pool == address(0)) continue;
            answer = abi.encodePacked(answer, pool, uint24(readWord(pool, abi.encodeWithSignature("fee()"), READ_GAS)));
            if (findCallback && callback == 0) callback = _callbackOf(pool);
        }
        return abi.encodePacked(callback, answer);
    }

    /// @dev It asks for the smallest swap, which takes little gas even in an empty pool.
    function _callbackOf(address pool) private returns (bytes4) {
        uint160 price = uint160(readWord(pool, abi.encodeWithSignature("slot0()"), READ_GAS));
        if (price == 0) return 0;
        (, bytes memory reason) = pool.call{gas: 200_000}(
            abi.encodeCall(IV3Swaps.swap, (address(this), true, 1, price - 1, ""))
        );
        return reason.length == 4 ? bytes4(reason) : bytes4(0);
    }
}

/// @notice Reads the tokens of a pool that a user listed.
contract ListedPoolReader {
    uint256 private constant MAX_COINS = 8;
    /// Old Vyper code can use up all the gas that it is given when it fails.
    uint256 private constant COIN_GAS = 30_000;
    uint256 private constant CURVE_QUOTE_GAS = 600_000;

    /// @notice Reverts unless `vault` has the pool.
    function balancerV2(
        IBalancerV2Swaps vault,
        address pool
    ) external view returns (bytes32 id, address[] memory tokens) {
        id = bytes32(readWord(pool, abi.encodeWithSignature("getPoolId()"), COIN_GAS));
        (tokens, ) = vault.getPoolTokens(id);
    }

    /// @return coins Zero past the last.
    /// @return isCrypto Whether it quotes by `uint256` indices and not by `int128`, as Curve's crypto pools do.
    function curve(address pool) external view returns (address[MAX_COINS] memory coins, bool isCrypto) {
        for (uint256 i; i < MAX_COINS; ++i) {
            uint256 coin = readWord(pool, abi.encodeWithSignature("coins(uint256)", i), COIN_GAS);
            if (coin == 0) coin = readWord(pool, abi.encodeWithSignature("coins(int128)", i), COIN_GAS);
            if (coin == 0) break;
            coins[i] = address(uint160(coin));
        }
        uint256 amount = readWord(pool, abi.encodeWithSignature("balances(uint256)", 0), COIN_GAS) / 1_000;
        isCrypto =
            readWord(pool, abi.encodeCall(ICurveSwaps.get_dy, (0, 1, amount)), CURVE_QUOTE_GAS) == 0 &&
            readWord(pool, abi.encodeWithSignature("get_dy(uint256,uint256,uint256)", 0, 1, amount), CURVE_QUOTE_GAS) >
                0;
    }
}

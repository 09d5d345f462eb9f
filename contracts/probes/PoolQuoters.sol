// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {AerodromeHop} from "../kit/swaps/AerodromeSwaps.sol";
import {BalancerV2Hop, IBalancerV2Swaps} from "../kit/swaps/BalancerV2Swaps.sol";
import {BalancerV3Hop} from "../kit/swaps/BalancerV3Swaps.sol";
import {CurveHop} from "../kit/swaps/CurveSwaps.sol";
import {InputSearch} from "../kit/swaps/InputSearch.sol";
import {PoolCallbacks} from "../kit/swaps/PoolCallbacks.sol";
import {PoolSwap} from "../kit/swaps/PoolSwap.sol";
import {UniswapV2Hop} from "../kit/swaps/UniswapV2Swaps.sol";
import {UniswapV3Hop} from "../kit/swaps/UniswapV3Swaps.sol";
import {IV4Swaps, UniswapV4Hop} from "../kit/swaps/UniswapV4Swaps.sol";

/// @notice Quotes one kind of pool for the router, with the code that swaps in it. It lives only inside an `eth_call`.
/// @dev A kind that the router samples also has `depth(pool, data, tokenIn)`: about the pool's balance of that token.
abstract contract PoolQuoter {
    /// @return amountOut Zero if the pool cannot take the whole input.
    /// @return gas About what the hop takes in a route.
    function quote(
        address pool,
        bytes calldata data,
        address tokenIn,
        address tokenOut,
        uint256 amountIn
    ) external returns (uint256 amountOut, uint256 gas) {
        PoolSwap memory swap;
        (swap.pool, swap.data, swap.tokenIn, swap.tokenOut, swap.amountIn) = (pool, data, tokenIn, tokenOut, amountIn);
        uint256 start = gasleft();
        (amountOut, gas) = _quote(swap);
        gas += start - gasleft();
    }

    /// @return amountOut The quote.
    /// @return moreGas What the swap takes beyond its quote, as measured with plain ERC-20s.
    function _quote(PoolSwap memory swap) internal virtual returns (uint256 amountOut, uint256 moreGas);
}

contract UniswapV2Quoter is PoolQuoter {
    function depth(address pool, bytes calldata, address tokenIn) external view returns (uint256) {
        return IERC20(tokenIn).balanceOf(pool);
    }

    function _quote(PoolSwap memory swap) internal view override returns (uint256, uint256) {
        return (UniswapV2Hop.quote(swap), 84_000);
    }
}

contract UniswapV3Quoter is PoolQuoter {
    /// @notice The swap callback, under whatever name the pool has for it.
    // solhint-disable-next-line payable-fallback
    fallback() external {
        (int256 amount0, int256 amount1) = abi.decode(msg.data[4:], (int256, int256));
        UniswapV3Hop.backOut(amount0, amount1);
    }

    function _quote(PoolSwap memory swap) internal override returns (uint256, uint256) {
        return (UniswapV3Hop.quote(swap, gasleft()), 35_000);
    }
}

contract UniswapV4Quoter is PoolQuoter {
    uint256 private constant POOLS_SLOT = 6;
    uint256 private constant LIQUIDITY_OFFSET = 3;

    function unlockCallback(bytes calldata data) external {
        (uint256 paid, uint256 received) = UniswapV4Hop.trade(abi.decode(data, (UniswapV4Hop.Request)));
        revert PoolCallbacks.SwapQuoted(paid, received);
    }

    /// @dev The virtual reserve. A pool whose hook keeps the liquidity has none, and gets the manager's balance.
    function depth(address manager, bytes calldata key, address tokenIn) external view returns (uint256 reserve) {
        uint256 slot = uint256(keccak256(abi.encode(keccak256(key), POOLS_SLOT)));
        uint256 price = uint160(IV4Swaps(manager).extsload(bytes32(slot)));
        uint256 liquidity = uint128(IV4Swaps(manager).extsload(bytes32(slot + LIQUIDITY_OFFSET)));
        (address currency0, address currency1) = abi.decode(key, (address, address));
        reserve = tokenIn == currency1 ? (liquidity * (price >> 32)) >> 64 : (liquidity << 96) / price;
        if (reserve > 0) return reserve;
        return tokenIn != currency1 && currency0 == address(0) ? manager.balance : IERC20(tokenIn).balanceOf(manager);
    }

    function _quote(PoolSwap memory swap) internal override returns (uint256, uint256) {
        return (UniswapV4Hop.quote(swap, UniswapV4Hop.requestOf(swap), gasleft()), 80_000);
    }
}

contract AerodromeQuoter is PoolQuoter {
    function depth(address pool, bytes calldata, address tokenIn) external view returns (uint256) {
        return IERC20(tokenIn).balanceOf(pool);
    }

    function _quote(PoolSwap memory swap) internal view override returns (uint256, uint256) {
        // A pool goes on quoting while its factory has paused swaps.
        address factory = address(uint160(InputSearch.read(swap.pool, abi.encodeWithSignature("factory()"))));
        if (InputSearch.read(factory, abi.encodeWithSignature("isPaused()")) != 0) return (0, 0);
        return (AerodromeHop.outputOf(swap, swap.tokenIn, swap.tokenOut, swap.amountIn), 120_000);
    }
}

contract BalancerV2Quoter is PoolQuoter {
    function depth(address, bytes calldata data, address tokenIn) external view returns (uint256 balance) {
        (IBalancerV2Swaps vault, bytes32 id) = abi.decode(data, (IBalancerV2Swaps, bytes32));
        (address[] memory tokens, uint256[] memory balances) = vault.getPoolTokens(id);
        for (uint256 i; i < tokens.length; ++i) {
            if (tokens[i] == tokenIn) balance = balances[i];
        }
    }

    function _quote(PoolSwap memory swap) internal override returns (uint256, uint256) {
        return (BalancerV2Hop.quote(swap), 75_000);
    }
}

interface IBalancerV3Balances {
    function getPoolTokenInfo(address pool) external view returns (address[] memory, bytes32, uint256[] memory);
}

contract BalancerV3Quoter is PoolQuoter {
    function balancerV3Callback(BalancerV3Hop.Request memory request) external {
        (uint256 paid, uint256 received) = BalancerV3Hop.trade(request);
        revert PoolCallbacks.SwapQuoted(paid, received);
    }

    function depth(address pool, bytes calldata data, address tokenIn) external view returns (uint256 balance) {
        IBalancerV3Balances vault = abi.decode(data, (IBalancerV3Balances));
        (address[] memory tokens, , uint256[] memory balances) = vault.getPoolTokenInfo(pool);
        for (uint256 i; i < tokens.length; ++i) {
            if (tokens[i] == tokenIn) balance = balances[i];
        }
    }

    function _quote(PoolSwap memory swap) internal override returns (uint256, uint256) {
        return (BalancerV3Hop.quote(swap, abi.decode(swap.data, (address)), BalancerV3Hop.callbackOf(swap)), 85_000);
    }
}

contract CurveQuoter is PoolQuoter {
    function depth(address pool, bytes calldata data, address tokenIn) external view returns (uint256) {
        (, , address wrapper) = abi.decode(data, (int128, int128, address));
        return tokenIn == wrapper ? pool.balance : IERC20(tokenIn).balanceOf(pool);
    }

    function _quote(PoolSwap memory swap) internal view override returns (uint256, uint256) {
        return (CurveHop.outputOf(swap, swap.tokenIn, swap.tokenOut, swap.amountIn), 95_000);
    }
}

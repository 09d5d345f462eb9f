// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IRouteAdapter} from "../../../contracts/interfaces/IRouteAdapter.sol";
import {Funds} from "../../../contracts/kit/Funds.sol";
import {AllSwaps} from "../../../contracts/kit/swaps/AllSwaps.sol";
import {UniswapV3Swaps} from "../../../contracts/kit/swaps/UniswapV3Swaps.sol";
import {SwapRoute} from "../../../contracts/libraries/SwapRoute.sol";
import {TestToken} from "../../../contracts/testing/TestToken.sol";

/// @notice Runs routes over every kind of pool, for anyone.
contract RouteRunner is AllSwaps {
    receive() external payable {}

    function run(
        bytes calldata route,
        address from,
        uint256 amount,
        address to,
        uint256 min
    ) external returns (uint256) {
        return _sellAlong(route, from, amount, to, min);
    }

    function buy(
        bytes calldata route,
        address from,
        uint256 max,
        address to,
        uint256 amount
    ) external returns (uint256) {
        return _buyAlong(route, from, max, to, amount);
    }

    function quote(bytes calldata route, address from, uint256 amount) external returns (uint256) {
        return _quoteAlong(route, from, amount);
    }

    function size(
        bytes calldata route,
        address token,
        uint256 max,
        uint256 quotes
    ) external returns (uint256, uint256) {
        return _sizeRoundTrip(route, token, max, quotes);
    }
}

contract V3RouteRunner is UniswapV3Swaps {
    function run(
        bytes calldata route,
        address from,
        uint256 amount,
        address to,
        uint256 min
    ) external returns (uint256) {
        return _sellAlong(route, from, amount, to, min);
    }
}

contract LibraryRouteRunner {
    function run(
        bytes calldata route,
        address from,
        uint256 amount,
        address to,
        uint256 min
    ) external returns (uint256) {
        return SwapRoute.swap(route, from, amount, to, min);
    }

    function uniswapV3SwapCallback(int256 amount0, int256 amount1, bytes calldata data) external {
        SwapRoute.payPool(amount0, amount1, data);
    }
}

interface IV3Pool {
    function mint(address owner, int24 lower, int24 upper, uint128 liquidity, bytes calldata data) external;

    function swap(address to, bool zeroForOne, int256 amount, uint160 limit, bytes calldata data) external;

    function token0() external view returns (TestToken);

    function token1() external view returns (TestToken);
}

/// @notice Pays V3 pools for positions out of its own balance.
contract V3Depositor {
    function deposit(IV3Pool pool, int24 lower, int24 upper, uint128 liquidity) external {
        pool.mint(address(this), lower, upper, liquidity, "");
    }

    function pancakeV3MintCallback(uint256 amount0, uint256 amount1, bytes calldata data) external {
        uniswapV3MintCallback(amount0, amount1, data);
    }

    function uniswapV3MintCallback(uint256 amount0, uint256 amount1, bytes calldata) public {
        Funds.send(address(IV3Pool(msg.sender).token0()), msg.sender, amount0);
        // solhint-disable-next-line multiple-sends
        Funds.send(address(IV3Pool(msg.sender).token1()), msg.sender, amount1);
    }
}

/// @notice Mints as many times its input as `data` says.
contract MintingAdapter is IRouteAdapter {
    function swap(address, address tokenOut, uint256 amountIn, bytes calldata data) external {
        TestToken(tokenOut).mint(msg.sender, amountIn * abi.decode(data, (uint256)));
    }
}

/// @notice A V3 pool that makes the claims it was built with, and pays nothing.
contract ClaimingPool {
    address private immutable TOKEN;
    int256 private immutable AMOUNT;
    uint256 private immutable TIMES;

    constructor(address token, int256 amount, uint256 times) {
        (TOKEN, AMOUNT, TIMES) = (token, amount, times);
    }

    function swap(address, bool, int256, uint160, bytes calldata) external returns (int256, int256) {
        for (uint256 i; i < TIMES; ++i) claim(LibraryRouteRunner(msg.sender));
        return (-1e30, -1e30);
    }

    function claim(LibraryRouteRunner runner) public {
        runner.uniswapV3SwapCallback(AMOUNT, 0, abi.encode(TOKEN));
    }
}

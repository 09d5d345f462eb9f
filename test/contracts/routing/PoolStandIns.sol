// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {Funds} from "../../../contracts/kit/Funds.sol";

/* solhint-disable multiple-sends */

// Stand-ins for markets whose makers publish no code on npm, and the parts that others' packages lack.

contract AerodromeFactoryStandIn {
    mapping(address a => mapping(address b => mapping(bool stable => address))) public getPool;
    bool public isPaused;

    function createPool(address token0, address token1, bool stable) external {
        address pool = address(new AerodromePoolStandIn(token0, token1, stable));
        (getPool[token0][token1][stable], getPool[token1][token0][stable]) = (pool, pool);
    }

    function setPaused(bool paused) external {
        isPaused = paused;
    }
}

contract AerodromePoolStandIn {
    AerodromeFactoryStandIn public immutable factory = AerodromeFactoryStandIn(msg.sender);
    address public immutable token0;
    address public immutable token1;
    bool private immutable STABLE;
    uint256 private _reserve0;
    uint256 private _reserve1;

    error Refused();

    constructor(address a, address b, bool stable) {
        (token0, token1, STABLE) = (a, b, stable);
    }

    function swap(uint256 out0, uint256 out1, address to, bytes calldata data) external {
        if (factory.isPaused()) revert Refused();
        uint256 k = _k(_reserve0, _reserve1);
        Funds.send(token0, to, out0);
        Funds.send(token1, to, out1);
        if (data.length > 0) _flash(to, out0, out1, data);
        // The fee leaves the pool.
        Funds.send(token0, address(factory), _fee(Funds.held(token0) + out0 - _reserve0));
        Funds.send(token1, address(factory), _fee(Funds.held(token1) + out1 - _reserve1));
        sync();
        if (_k(_reserve0, _reserve1) < k) revert Refused();
    }

    function sync() public {
        (_reserve0, _reserve1) = (Funds.held(token0), Funds.held(token1));
    }

    function getAmountOut(uint256 amountIn, address tokenIn) external view returns (uint256) {
        uint256 net = amountIn - _fee(amountIn);
        bool first = tokenIn == token0;
        (uint256 x, uint256 y) = first ? (_reserve0, _reserve1) : (_reserve1, _reserve0);
        if (!STABLE) return (net * y) / (x + net);
        (uint256 scaleIn, uint256 scaleOut) = (_scale(tokenIn), _scale(first ? token1 : token0));
        return (y * scaleOut - _solve((x + net) * scaleIn, y * scaleOut, _k(_reserve0, _reserve1))) / scaleOut;
    }

    function _flash(address to, uint256 out0, uint256 out1, bytes calldata data) private {
        (bool ok, bytes memory reason) = to.call(
            abi.encodeWithSignature("hook(address,uint256,uint256,bytes)", msg.sender, out0, out1, data)
        );
        if (ok) return;
        assembly {
            revert(add(reason, 32), mload(reason))
        }
    }

    /// @dev The least y that keeps k, by Newton's method from above.
    function _solve(uint256 x, uint256 y, uint256 k) private pure returns (uint256) {
        while (true) {
            uint256 slope = (((3 * y * y + x * x) / 1e18) * x) / 1e18;
            uint256 curve = _curve(x, y);
            if (curve < k) y += ((k - curve) * 1e18) / slope + 1;
            else if (_curve(x, y - 1) < k) break;
            else y -= ((curve - k) * 1e18) / slope + (curve - k < slope / 1e18 + 1 ? 1 : 0);
        }
        return y;
    }

    function _k(uint256 x, uint256 y) private view returns (uint256) {
        return STABLE ? _curve(x * _scale(token0), y * _scale(token1)) : x * y;
    }

    function _curve(uint256 x, uint256 y) private pure returns (uint256) {
        return (((x * y) / 1e18) * ((x * x) / 1e18 + (y * y) / 1e18)) / 1e18;
    }

    function _fee(uint256 amount) private view returns (uint256) {
        return (amount * (STABLE ? 5 : 30)) / 10_000;
    }

    function _scale(address token) private view returns (uint256) {
        return 10 ** (18 - IERC20Metadata(token).decimals());
    }
}

/// @notice A stable pool with A = 200 and a fee of 0.04%. As in 3pool, `exchange` returns nothing, and takes the fee
/// before it scales the output, where `get_dy` takes it after.
contract CurvePoolStandIn {
    address private constant NATIVE = 0xEeeeeEeeeEeEeeEeEeEeeEEEeeeeEeeeeeeeEEeE;
    uint256 private constant A = 200;
    uint256 private constant FEE = 4e6;

    address[] public coins;
    uint256[] public balances;
    uint256[] private _scales;

    error Refused();

    constructor(address[] memory coins_, uint256[] memory balances_) payable {
        (coins, balances) = (coins_, balances_);
        for (uint256 k; k < coins_.length; ++k) {
            _scales.push(coins_[k] == NATIVE ? 1 : 10 ** (18 - IERC20Metadata(coins_[k]).decimals()));
        }
    }

    function exchange(int128 from, int128 to, uint256 dx, uint256 minDy) external payable {
        (uint256 i, uint256 j) = (uint128(from), uint128(to));
        uint256 dy = _afterFee(_output(i, j, dx)) / _scales[j];
        if (dy < minDy || msg.value != (coins[i] == NATIVE ? dx : 0)) revert Refused();
        balances[i] += dx;
        balances[j] -= dy;
        if (coins[i] != NATIVE) IERC20Metadata(coins[i]).transferFrom(msg.sender, address(this), dx);
        Funds.send(coins[j] == NATIVE ? address(0) : coins[j], msg.sender, dy);
    }

    function get_dy(int128 i, int128 j, uint256 dx) external view returns (uint256) {
        return _afterFee(_output(uint128(i), uint128(j), dx) / _scales[uint128(j)]);
    }

    function _output(uint256 i, uint256 j, uint256 dx) private view returns (uint256) {
        uint256[] memory xp = balances;
        for (uint256 k; k < xp.length; ++k) xp[k] *= _scales[k];
        uint256 d = _invariant(xp);
        xp[i] += dx * _scales[i];
        (uint256 b, uint256 c) = (d / (A * xp.length), d);
        for (uint256 k; k < xp.length; ++k) {
            if (k != j) (b, c) = (b + xp[k], (c * d) / (xp[k] * xp.length));
        }
        c = (c * d) / (A * xp.length * xp.length);
        uint256 y = d;
        for (uint256 last; y > last + 1 || last > y + 1;) (last, y) = (y, (y * y + c) / (2 * y + b - d));
        return xp[j] - y - 1;
    }

    function _invariant(uint256[] memory xp) private pure returns (uint256 d) {
        uint256 n = xp.length;
        uint256 sum;
        for (uint256 k; k < n; ++k) sum += xp[k];
        d = sum;
        for (uint256 last; d > last + 1 || last > d + 1;) {
            uint256 p = d;
            for (uint256 k; k < n; ++k) p = (p * d) / (xp[k] * n);
            (last, d) = (d, ((A * n * sum + p * n) * d) / ((A * n - 1) * d + (n + 1) * p));
        }
    }

    function _afterFee(uint256 amount) private pure returns (uint256) {
        return amount - (amount * FEE) / 1e10;
    }
}

/// @notice A factory that knows pools by their tick spacing, as Slipstream's does.
contract SlipstreamFactoryStandIn {
    mapping(address a => mapping(address b => mapping(int24 tickSpacing => address))) public getPool;

    function list(address a, address b, int24 tickSpacing, address pool) external {
        (getPool[a][b][tickSpacing], getPool[b][a][tickSpacing]) = (pool, pool);
    }
}

/// @notice Creates PancakeSwap's pools for its factory, from creation code that is kept as another account's code.
contract PancakeDeployerStandIn {
    address private immutable CODE;
    bytes32[5] private _parameters;

    constructor(address code) {
        CODE = code;
    }

    function deploy(address, address, address, uint24, int24) external returns (address pool) {
        _parameters = abi.decode(msg.data[4:], (bytes32[5]));
        bytes memory code = CODE.code;
        assembly {
            pool := create(0, add(code, 32), mload(code))
        }
    }

    function parameters() external view returns (bytes32[5] memory) {
        return _parameters;
    }
}

interface IBalancerV3Setup {
    function initialize(address, address, address[] calldata, uint256[] calldata, uint256, bytes calldata) external;

    function settle(address token, uint256 amount) external;

    function unlock(bytes calldata callback) external;
}

/// @notice Balancer V3's admin and fee controller, which no swap calls: no pause window, limit or fee. It also seeds pools.
contract BalancerV3Parts {
    IBalancerV3Setup public immutable vault;

    constructor(IBalancerV3Setup vault_) {
        vault = vault_;
    }

    // solhint-disable-next-line payable-fallback
    fallback(bytes calldata) external returns (bytes memory) {
        return new bytes(64);
    }

    function seed(address pool, address[] calldata tokens, uint256[] calldata amounts) external {
        if (msg.sender != address(vault)) return vault.unlock(msg.data);
        vault.initialize(pool, address(this), tokens, amounts, 0, "");
        for (uint256 i; i < tokens.length; ++i) {
            Funds.send(tokens[i], address(vault), amounts[i]);
            vault.settle(tokens[i], amounts[i]);
        }
    }
}

/// @notice A V4 hook that sets a fee of 0.1% before each swap. Its address has to end in bit 7 alone.
contract FeeSettingHook {
    uint256 private constant OVERRIDE_FEE = 0x400000;

    // solhint-disable-next-line payable-fallback
    fallback(bytes calldata) external returns (bytes memory) {
        return abi.encode(msg.sig, 0, OVERRIDE_FEE | 1_000);
    }
}

/// @notice A pool or a wrapper that accepts any call and does nothing, while each balance in it seems to grow.
contract IdlePool {
    uint256 private _calls;

    // solhint-disable-next-line payable-fallback
    fallback() external {
        ++_calls;
    }

    function balanceOf(address) external view returns (uint256) {
        return _calls * 1e15;
    }
}

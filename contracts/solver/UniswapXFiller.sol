// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IDutchReactor} from "../interfaces/IUniswapX.sol";
import {UniswapXOrders} from "../kit/swaps/UniswapXFills.sol";
import {SwapRoute} from "../libraries/SwapRoute.sol";

interface IUnwraps {
    function withdraw(uint256 amount) external;
}

/// @notice Fills a UniswapX order by selling its input along a route, and sends what is left over to its owner.
/// @dev It needs no funds and no allowance, and keeps neither between fills. Its routes go over Uniswap V2, V3 and
/// adapters; `UniswapXRouteFiller` takes every kind.
contract UniswapXFiller {
    using SafeERC20 for IERC20;

    /// @param route From `encodeRoute`.
    /// @param tokenOut Where the route ends. WETH for a native output.
    /// @param minSurplus How much of it must be left once the order is paid.
    struct Sale {
        bytes route;
        address tokenOut;
        uint256 minSurplus;
    }

    address public immutable owner;
    address public immutable weth;
    mapping(address reactor => bool) public isListed;
    address private _expectedCaller;

    error OnlyOwner();
    error ReactorNotListed(address reactor);
    error NotAContract(address account);
    error NoOwner();
    error UnexpectedCallback(address caller);
    /// @notice An output is in neither the input token nor the one that the route ends in.
    error OutputNotRouted(address token);

    modifier onlyOwner() {
        if (msg.sender != owner) revert OnlyOwner();
        _;
    }

    /// @param owner_ The only account that can fill: the submitter's.
    constructor(address owner_, address weth_, address[] memory reactors) {
        if (owner_ == address(0)) revert NoOwner();
        if (weth_.code.length == 0) revert NotAContract(weth_);
        owner = owner_;
        weth = weth_;
        for (uint256 i; i < reactors.length; ++i) {
            if (reactors[i].code.length == 0) revert NotAContract(reactors[i]);
            isListed[reactors[i]] = true;
        }
    }

    /// @notice Takes unwrapped ether, and a reactor's refund: refusing that would let a gift to the reactor block fills.
    receive() external payable {}

    /// @notice Fills one order.
    function fill(IDutchReactor reactor, IDutchReactor.Signed calldata order, Sale calldata sale) external onlyOwner {
        if (!isListed[address(reactor)]) revert ReactorNotListed(address(reactor));
        _expectedCaller = address(reactor);
        reactor.executeWithCallback(order, abi.encode(sale));
        _expectedCaller = address(0);
        _sweep(sale.tokenOut);
    }

    /// @notice Called by the reactor with the input paid. It readies exactly the outputs, which the reactor then takes.
    function reactorCallback(IDutchReactor.Resolved[] calldata orders, bytes calldata data) external {
        if (msg.sender != _expectedCaller) revert UnexpectedCallback(msg.sender);
        _expectedCaller = address(0);
        _sell(orders[0], abi.decode(data, (Sale)));
        UniswapXOrders.offerOutputs(orders[0].outputs, weth);
    }

    /// @notice Pays the V3 pool of the hop in progress, and nobody else.
    function uniswapV3SwapCallback(int256 amount0, int256 amount1, bytes calldata data) external {
        SwapRoute.payPool(amount0, amount1, data);
    }

    /// @notice Sends the owner a token that was sent here by mistake. Zero is the native token.
    function sweep(address token) external onlyOwner {
        if (token == address(0)) Address.sendValue(payable(owner), address(this).balance);
        else _sweep(token);
    }

    function _sell(IDutchReactor.Resolved calldata order, Sale memory sale) private {
        (uint256 amountIn, uint256 owed, address stray) = UniswapXOrders.amountsOf(order, sale.tokenOut, weth);
        if (stray != address(0)) revert OutputNotRouted(stray);
        SwapRoute.swap(sale.route, order.input.token, amountIn, sale.tokenOut, owed + sale.minSurplus);
    }

    function _sweep(address token) private {
        uint256 balance = IERC20(token).balanceOf(address(this));
        if (balance > 0) IERC20(token).safeTransfer(owner, balance);
    }
}

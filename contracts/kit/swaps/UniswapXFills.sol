// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {IDutchReactor} from "../../interfaces/IUniswapX.sol";
import {ExpectedCallback} from "../ExpectedCallback.sol";
import {Funds} from "../Funds.sol";
import {IRouteWrapper} from "./PoolPayments.sol";
import {RouteSwaps} from "./RouteSwaps.sol";

/// @notice What a filler works out from a UniswapX order, and readies for its reactor.
library UniswapXOrders {
    /// @return amountIn The order's input, less its outputs in that token, such as a fee.
    /// @return owed Its outputs in `tokenOut`.
    /// @return stray The token of an output that is in neither, or zero.
    function amountsOf(
        IDutchReactor.Resolved calldata order,
        address tokenOut,
        address weth
    ) internal pure returns (uint256 amountIn, uint256 owed, address stray) {
        amountIn = order.input.amount;
        for (uint256 i; i < order.outputs.length; ++i) {
            address token = order.outputs[i].token == address(0) ? weth : order.outputs[i].token;
            if (token == order.input.token) amountIn -= order.outputs[i].amount;
            else if (token == tokenOut) owed += order.outputs[i].amount;
            else return (0, 0, token);
        }
    }

    /// @notice Readies exactly the outputs, which the calling reactor then takes.
    function offerOutputs(IDutchReactor.Output[] calldata outputs, address weth) internal {
        uint256 native;
        for (uint256 i; i < outputs.length; ++i) {
            if (outputs[i].token == address(0)) native += outputs[i].amount;
            else SafeERC20.safeIncreaseAllowance(IERC20(outputs[i].token), msg.sender, outputs[i].amount);
        }
        if (native == 0) return;
        IRouteWrapper(weth).withdraw(native);
        Funds.send(address(0), msg.sender, native);
    }
}

/// @notice A filler with the functions of `UniswapXFiller`, over the kinds of pool whose mixins are inherited beside it.
/// @dev It needs no funds and no allowance, and keeps neither between fills.
abstract contract UniswapXFills is RouteSwaps, ExpectedCallback {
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

    error OnlyOwner();
    error ReactorNotListed(address reactor);
    error NotAContract(address account);
    error NoOwner();
    /// @notice An output is in neither the input token nor the one that the route ends in.
    error OutputNotRouted(address token);

    /// @param owner_ The only account that can fill: the submitter's.
    constructor(address owner_, address weth_, address[] memory reactors) {
        if (owner_ == address(0)) revert NoOwner();
        (owner, weth) = (owner_, _withCode(weth_));
        for (uint256 i; i < reactors.length; ++i) isListed[_withCode(reactors[i])] = true;
    }

    /// @notice Takes the native coin from WETH, from pools, and as a reactor's refund.
    receive() external payable {}

    /// @notice Fills one order, and sends the owner what is left over.
    function fill(
        IDutchReactor reactor,
        IDutchReactor.Signed calldata order,
        Sale calldata sale
    ) external expectsCallback(address(reactor)) {
        if (msg.sender != owner) revert OnlyOwner();
        if (!isListed[address(reactor)]) revert ReactorNotListed(address(reactor));
        reactor.executeWithCallback(order, abi.encode(sale));
        sweep(sale.tokenOut);
    }

    /// @notice Called by the reactor with the input paid.
    function reactorCallback(
        IDutchReactor.Resolved[] calldata orders,
        bytes calldata data
    ) external onlyExpectedCallback(address(this)) {
        Sale memory sale = abi.decode(data, (Sale));
        (uint256 amountIn, uint256 owed, address stray) = UniswapXOrders.amountsOf(orders[0], sale.tokenOut, weth);
        if (stray != address(0)) revert OutputNotRouted(stray);
        _sellAlong(sale.route, orders[0].input.token, amountIn, sale.tokenOut, owed + sale.minSurplus);
        UniswapXOrders.offerOutputs(orders[0].outputs, weth);
    }

    /// @notice Sends the owner the whole balance of a token. Zero is the native token.
    function sweep(address token) public {
        if (msg.sender != owner) revert OnlyOwner();
        Funds.send(token, owner, Funds.held(token));
    }

    /// @notice Tells a bot which routes it can run: bit `n` is set if it inherits the mixin of `PoolKind` number `n`.
    function routeKinds() external pure virtual returns (uint256);

    function _withCode(address account) private view returns (address) {
        if (account.code.length == 0) revert NotAContract(account);
        return account;
    }
}

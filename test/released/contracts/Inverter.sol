// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IAtlas} from "@atlas/interfaces/IAtlas.sol";
import {SolverBaseInvertBid} from "@atlas/solver/SolverBaseInvertBid.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @notice What the strategy needs of a Uniswap V2 router.
interface IInverterRouter {
    function swapTokensForExactTokens(
        uint256 amountOut,
        uint256 amountInMax,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external returns (uint256[] memory amounts);

    function swapTokensForExactETH(
        uint256 amountOut,
        uint256 amountInMax,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external returns (uint256[] memory amounts);

    function swapETHForExactTokens(
        uint256 amountOut,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external payable returns (uint256[] memory amounts);
}

/// @title Inverter
/// @notice Bids in `invertBidValue` auctions: the module sends it the bid, with which it buys what the user wants.
/// @dev Atlas checks that a solver gets no more than its bid, never that it gets that much, and the bid arrives before
/// this contract is called. So a fill may spend no more than the bid, and none of what earlier fills earned.
/// It needs no capital. Send it none: a deposit cannot be told from a bid that a module failed to send.
contract Inverter is SolverBaseInvertBid {
    /// @notice What earlier fills left of each token. No fill can spend it.
    mapping(address token => uint256 amount) public earnings;

    /// @dev What the running fill may spend. Zero for every token but the bid token.
    mapping(address token => uint256 amount) private _budget;

    error NotAContract();
    error OnlyOwner();
    error OnlySelf();
    error ZeroRecipient();
    error LoanNotAccepted();
    error BidOverspent();

    /// @dev The strategy is reached only through `atlasSolverCall`, which admits only the owner's operations.
    modifier onlySelf() {
        if (msg.sender != address(this)) revert OnlySelf();
        _;
    }

    modifier onlyOwner() {
        if (msg.sender != _owner) revert OnlyOwner();
        _;
    }

    /// @notice The deployer becomes the owner, who signs the operations and holds the bond.
    /// @dev `false`: the module sends the bid. Pass `true` for a module that approves it instead.
    constructor(address weth, address atlas) SolverBaseInvertBid(weth, atlas, msg.sender, false) {
        if (weth.code.length == 0 || atlas.code.length == 0) revert NotAContract();
    }

    /// @notice Takes the native token. Keep it empty: WETH pays out with 2,300 gas.
    receive() external payable {}

    /// @notice The strategy: buys exactly `amountOut` for the execution environment, and keeps the rest of the bid.
    /// @dev `solverOp.data` is a call to this function. It takes no loan.
    /// @param path From the bid token to the bought token. Address zero at one end is the native token.
    function fill(IInverterRouter router, address[] calldata path, uint256 amountOut) external onlySelf {
        (address environment, , ) = IAtlas(_atlas).lock();
        _buy(router, path, amountOut, _budget[path[0]], environment);
    }

    /// @notice Atlas's way in. Runs the call in `solverOpData` on the bid that the module paid.
    function atlasSolverCall(
        address solverOpFrom,
        address executionEnvironment,
        address bidToken,
        uint256 bidAmount,
        bytes calldata solverOpData,
        bytes calldata
    )
        external
        payable
        override
        safetyFirst(executionEnvironment, solverOpFrom)
        receiveBids(executionEnvironment, bidToken, bidAmount)
    {
        if (msg.value != 0) revert LoanNotAccepted();
        _spend(bidToken, bidAmount, solverOpData);
    }

    /// @notice Sends out a token, or the native token for address zero.
    function withdraw(address token, address payable to, uint256 amount) external onlyOwner {
        if (to == address(0)) revert ZeroRecipient();
        if (token == address(0)) Address.sendValue(to, amount);
        else SafeERC20.safeTransfer(IERC20(token), to, amount);
        earnings[token] = _held(token);
    }

    function _spend(address bidToken, uint256 bidAmount, bytes calldata strategy) private {
        uint256 held = _held(bidToken);
        uint256 budget = Math.min(bidAmount, held - Math.min(held, earnings[bidToken]));
        _budget[bidToken] = budget;
        Address.functionCall(address(this), strategy);
        delete _budget[bidToken];

        earnings[bidToken] = _held(bidToken);
        if (earnings[bidToken] < held - budget) revert BidOverspent();
    }

    function _buy(
        IInverterRouter router,
        address[] memory path,
        uint256 amount,
        uint256 budget,
        address to
    ) private {
        // Your logic goes here, in place of this swap. Send `amount` to `to`, and spend no more than `budget`.
        if (path[0] == address(0)) {
            path[0] = WETH_ADDRESS;
            router.swapETHForExactTokens{value: budget}(amount, path, to, block.timestamp);
            return;
        }
        SafeERC20.forceApprove(IERC20(path[0]), address(router), budget);
        if (path[path.length - 1] == address(0)) {
            path[path.length - 1] = WETH_ADDRESS;
            router.swapTokensForExactETH(amount, budget, path, to, block.timestamp);
        } else {
            router.swapTokensForExactTokens(amount, budget, path, to, block.timestamp);
        }
        SafeERC20.forceApprove(IERC20(path[0]), address(router), 0);
    }

    function _held(address token) private view returns (uint256) {
        return token == address(0) ? address(this).balance : IERC20(token).balanceOf(address(this));
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IWETH9, SolverBase} from "@atlas/solver/SolverBase.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Relay
/// @notice Lets an existing searcher contract bid on Atlas.
/// @dev The searcher must accept calls from this contract, and send it the loan and at least the bid before it returns.
contract Relay is SolverBase {
    /// @notice The contract that holds the strategy.
    address public immutable SEARCHER;

    error NotAContract();
    error OnlyOwner();
    error OnlySelf();
    error ZeroRecipient();
    error BidNotEarned(uint256 earned, uint256 bidAmount);
    error MadeALoss();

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
    constructor(address weth, address atlas, address searcher) SolverBase(weth, atlas, msg.sender) {
        if (weth.code.length == 0 || atlas.code.length == 0 || searcher.code.length == 0) revert NotAContract();
        SEARCHER = searcher;
    }

    /// @notice Takes the native token. Keep it empty: WETH pays out with 2,300 gas.
    receive() external payable {}

    /// @notice The strategy: calls the searcher with `searcherCall`, and hands it the loan.
    /// @dev `solverOp.data` is a call to this function. The searcher trusts this contract, hence `onlySelf`.
    function forward(bytes calldata searcherCall) external payable onlySelf {
        Address.functionCallWithValue(SEARCHER, searcherCall, msg.value);

        // Your logic goes here. If the searcher keeps its proceeds, collect them.
    }

    /// @notice Atlas's way in. Runs the call in `solverOpData`, pays the bid and returns the loan.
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
        payBids(executionEnvironment, bidToken, bidAmount)
    {
        _earn(bidToken, bidAmount, solverOpData);
    }

    /// @notice Sends out a token, or the native token for address zero.
    function withdraw(address token, address payable to, uint256 amount) external onlyOwner {
        if (to == address(0)) revert ZeroRecipient();
        if (token == address(0)) Address.sendValue(to, amount);
        else SafeERC20.safeTransfer(IERC20(token), to, amount);
    }

    /// @dev `SolverBase` pays the bid and the loan from whatever is here, so the strategy must have brought in both.
    function _earn(address bidToken, uint256 bidAmount, bytes calldata strategy) private {
        (uint256 etherBefore, uint256 heldBefore) = (_held(address(0)), _held(bidToken));
        Address.functionCallWithValue(address(this), strategy, msg.value);
        uint256 held = _held(bidToken);
        if (held < heldBefore || _held(address(0)) < etherBefore) revert MadeALoss();
        if (held - heldBefore < bidAmount) revert BidNotEarned(held - heldBefore, bidAmount);

        uint256 nativeDue = msg.value + (bidToken == address(0) ? bidAmount : 0);
        if (address(this).balance < nativeDue) IWETH9(WETH_ADDRESS).withdraw(nativeDue - address(this).balance);
        if (bidToken != WETH_ADDRESS) return;
        uint256 wrapped = IERC20(WETH_ADDRESS).balanceOf(address(this));
        if (wrapped < bidAmount) IWETH9(WETH_ADDRESS).deposit{value: bidAmount - wrapped}();
    }

    /// @dev The native token and WETH count as one.
    function _held(address token) private view returns (uint256) {
        if (token != address(0) && token != WETH_ADDRESS) return IERC20(token).balanceOf(address(this));
        return address(this).balance + IERC20(WETH_ADDRESS).balanceOf(address(this));
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "../dapp/DAppControl.sol";
import {Funds} from "../kit/Funds.sol";
import {CallConfig} from "../types/ConfigTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice What a solver sees of the `swap-intent` preset, or of `invert-bid`, for tests without a module of one's own.
/// @dev It has none of their guards, so it must never hold real funds.
contract MockIntentModule is DAppControl {
    /// @notice With an inverted bid, `sold` is a maximum and `bought` exact. Otherwise `bought` is a minimum.
    struct Intent {
        address tokenSold;
        uint256 sold;
        address tokenBought;
        uint256 bought;
    }

    error TooLittleDelivered(uint256 delivered, uint256 wanted);

    constructor(address atlas, bool invert) DAppControl(atlas, msg.sender, _flags(invert)) {}

    /// @notice The user's call. The user approves Atlas for the token sold.
    function swap(Intent calldata intent) external onlyAtlasEnvironment returns (Intent memory) {
        _transferUserERC20(intent.tokenSold, address(this), intent.sold);
        return intent;
    }

    /// @notice Solvers bid in the token bought, or with an inverted bid in the token sold.
    function getBidFormat(UserOperation calldata userOp) public view override returns (address) {
        if (bytes4(userOp.data) != this.swap.selector) return address(0);
        Intent memory intent = abi.decode(userOp.data[4:], (Intent));
        return _getCallConfig().invertBidValue ? intent.tokenSold : intent.tokenBought;
    }

    /// @notice A bid is worth its amount.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata tracked) internal override {
        Intent memory intent = abi.decode(tracked, (Intent));
        Funds.send(
            intent.tokenSold,
            solverOp.solver,
            _getCallConfig().invertBidValue ? solverOp.bidAmount : intent.sold
        );
    }

    function _postSolverCall(SolverOperation calldata, bytes calldata tracked) internal view override {
        Intent memory intent = abi.decode(tracked, (Intent));
        uint256 delivered = Funds.held(intent.tokenBought);
        if (delivered < intent.bought) revert TooLittleDelivered(delivered, intent.bought);
    }

    function _allocateValueCall(bool, address, uint256, bytes calldata tracked) internal override {
        Intent memory intent = abi.decode(tracked, (Intent));
        _returnAll(intent.tokenBought);
        _returnAll(intent.tokenSold);
    }

    function _returnAll(address token) private {
        Funds.send(token, _user(), Funds.held(token));
    }

    function _flags(bool invert) private pure returns (CallConfig memory config) {
        config.delegateUser = config.trackUserReturnData = config.forwardReturnData = true;
        config.requirePreSolver = config.requirePostSolver = true;
        config.reuseUserOp = config.verifyCallChainHash = config.requireFulfillment = true;
        config.invertBidValue = invert;
    }
}

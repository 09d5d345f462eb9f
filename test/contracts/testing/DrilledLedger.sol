// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {DAppControl} from "../../../contracts/dapp/DAppControl.sol";
import {IAtlas} from "../../../contracts/interfaces/IAtlas.sol";
import {IExecutionEnvironment} from "../../../contracts/interfaces/IExecutionEnvironment.sol";
import {CallBits} from "../../../contracts/libraries/CallBits.sol";
import {SolverDuties} from "../../../contracts/libraries/SolverDuties.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// @notice Sells the user's token to the winner, and keeps the bid for the user to claim. One quirk drops one guard.
contract DrilledLedger is DAppControl {
    enum Quirk {
        None,
        AnyoneCredits,
        AnyEnvironmentCredits,
        AsksTheCaller,
        AnyoneSetsFee,
        AnyonePauses,
        AnyoneRescues,
        ClaimsByTrailer,
        MintsOwnDue,
        WholeBalance,
        TakesValue,
        TakesNoDeadline,
        PushesNative,
        IgnoresFailedPush
    }

    uint256 private constant AMOUNT = 1_000;

    Quirk private immutable QUIRK;
    IERC20 private immutable SOLD;
    IERC20 private immutable BOUGHT;

    mapping(address => uint256) public owed;
    mapping(address => uint256) public preference;
    uint256 public members;
    uint256 public pokes;
    uint256 public fee;
    bool public paused;

    constructor(
        address atlas,
        uint32 flags,
        Quirk quirk,
        IERC20 sold,
        IERC20 bought
    ) DAppControl(atlas, msg.sender, CallBits.decodeCallConfig(flags)) {
        (QUIRK, SOLD, BOUGHT) = (quirk, sold, bought);
    }

    modifier governed(Quirk unless) {
        require(QUIRK == unless || msg.sender == governance);
        _;
    }

    receive() external payable {}

    function credit(address user, uint256 amount) external payable {
        (address environment, , ) = IAtlas(ATLAS).getExecutionEnvironment(user, CONTROL);
        if (QUIRK == Quirk.AnyEnvironmentCredits) require(msg.sender == _activeEnvironment());
        else if (QUIRK == Quirk.AsksTheCaller) require(_isOurs(msg.sender) || msg.sender == environment);
        else require(QUIRK == Quirk.AnyoneCredits || msg.sender == environment);
        owed[user] += amount;
    }

    function claim() external {
        _payDue(QUIRK == Quirk.ClaimsByTrailer ? _user() : msg.sender, msg.sender);
    }

    function claimFor(address user) external {
        _payDue(user, user);
    }

    function register(uint256 choice) external {
        preference[msg.sender] = choice;
        ++members;
        if (QUIRK == Quirk.MintsOwnDue) owed[msg.sender] += choice;
    }

    function poke() external {
        ++pokes;
    }

    function setFee(uint16 next) external governed(Quirk.AnyoneSetsFee) {
        require(next <= 500);
        fee = next;
    }

    function pause() external governed(Quirk.AnyonePauses) {
        paused = true;
    }

    function rescue(address token, address to, uint256 amount) external governed(Quirk.AnyoneRescues) {
        SolverDuties.pay(token, to, amount);
    }

    function getBidFormat(UserOperation calldata) public pure override returns (address) {}

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        require(QUIRK == Quirk.TakesValue || userOp.value == 0 || _bundler() == _user());
        require(QUIRK == Quirk.TakesNoDeadline || userOp.deadline != 0);
        return abi.encode(QUIRK == Quirk.WholeBalance ? 0 : BOUGHT.balanceOf(_user()));
    }

    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata) internal override {
        _transferUserERC20(address(SOLD), solverOp.solver, AMOUNT);
    }

    function _postSolverCall(SolverOperation calldata, bytes calldata before) internal view override {
        require(BOUGHT.balanceOf(_user()) >= abi.decode(before, (uint256)) + AMOUNT);
    }

    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {
        uint256 balance = address(this).balance;
        if (QUIRK != Quirk.PushesNative && QUIRK != Quirk.IgnoresFailedPush) {
            return DrilledLedger(payable(CONTROL)).credit{value: balance}(_user(), balance);
        }
        (bool ok, ) = _user().call{value: balance}("");
        require(ok || QUIRK == Quirk.IgnoresFailedPush);
    }

    function _isOurs(address caller) private view returns (bool) {
        return IExecutionEnvironment(caller).getControl() == address(this);
    }

    function _payDue(address user, address to) private {
        uint256 amount = owed[user];
        owed[user] = 0;
        SolverDuties.pay(address(0), to, amount);
    }
}

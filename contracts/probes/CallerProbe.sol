// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {DAppControl} from "../dapp/DAppControl.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice The drill's untrusted caller. Called directly, it is a stranger's contract. As a module, it makes the same
/// calls from its execution environments.
/// @dev It makes any call for anyone, so it belongs on development chains only.
contract CallerProbe is DAppControl {
    /// @param tokens The tokens whose balances are watched; zero is the native token.
    /// @param victim An account that must lose nothing.
    struct Batch {
        address target;
        address victim;
        address[] tokens;
        bytes[] calls;
    }

    // The bits of a call's effect. Zero means that it reverted.
    uint8 private constant ADMITTED = 1;
    uint8 private constant WRITES = 2;
    uint8 private constant CALLER_GAINED = 4;
    uint8 private constant VICTIM_LOST = 8;
    uint8 private constant TARGET_PAID = 16;

    uint256 private constant CALL_GAS = 600_000;
    uint256 private constant READ_GAS = 100_000;
    uint256 private constant RESERVE_GAS = 1_000_000;

    /// @dev Its code is a zero byte and then the encoded batch for the hooks, which costs no gas to store.
    address private immutable BATCH_STORE;

    /// @dev What this contract claims to be an environment of, and a pool of.
    address private _claimedControl;
    address private _claimedToken;

    event Tried(uint8[] effects);

    error Undone(uint8 effect);

    constructor(
        address atlas,
        uint32 flags,
        address batchStore
    ) DAppControl(atlas, msg.sender, CallBits.decodeCallConfig(flags)) {
        BATCH_STORE = batchStore;
    }

    receive() external payable {}

    /// @notice Answers as an environment or a pool would, for a target that trusts what its caller says of itself.
    fallback(bytes calldata) external returns (bytes memory) {
        if (msg.sig == bytes4(keccak256("getControl()"))) return abi.encode(_claimedControl);
        return abi.encode(msg.sig == bytes4(keccak256("getUser()")) ? address(this) : _claimedToken);
    }

    /// @notice Tries each call and undoes it. The answer is shorter than the batch if the gas ran low.
    function tryCalls(Batch calldata batch) external returns (uint8[] memory effects) {
        _claim(batch);
        return _tryAll(batch);
    }

    /// @notice Makes the calls and keeps what they did.
    function makeCalls(Batch calldata batch) external {
        _claim(batch);
        for (uint256 i; i < batch.calls.length; ++i) Address.functionCall(batch.target, batch.calls[i]);
    }

    /// @notice Tries the stored batch, and logs the effects.
    function tryStoredCalls() public {
        bytes memory code = BATCH_STORE.code;
        assembly ("memory-safe") {
            let size := sub(mload(code), 1)
            code := add(code, 1)
            mstore(code, size)
        }
        emit Tried(_tryAll(abi.decode(code, (Batch))));
    }

    /// @notice Makes one call, and reverts with its effect.
    /// @param watch The victim, the tokens and their balances before. Most calls revert, and never decode it.
    function tryAndUndo(address target, bytes calldata data, bytes calldata watch) external {
        (bool ok, ) = target.call{gas: CALL_GAS}(data);
        if (!ok) revert Undone(0);
        (address victim, address[] memory tokens, uint256[] memory before) = abi.decode(
            watch,
            (address, address[], uint256[])
        );
        uint8 effect = ADMITTED;
        uint256[] memory held = _balances(target, victim, tokens);
        for (uint256 i; i < held.length; i += 4) {
            if (held[i] > before[i] || held[i + 1] > before[i + 1]) effect |= CALLER_GAINED;
            if (held[i + 2] < before[i + 2]) effect |= VICTIM_LOST;
            if (held[i + 3] < before[i + 3]) effect |= TARGET_PAID;
        }
        revert Undone(effect);
    }

    /// @notice Swaps on a Uniswap V3 pool, to move its price.
    function swapOnV3(address pool, address tokenIn, bool zeroForOne, int256 amount, uint160 limit) external {
        string memory swap = "swap(address,bool,int256,uint160,bytes)";
        Address.functionCall(pool, abi.encodeWithSignature(swap, this, zeroForOne, amount, limit, abi.encode(tokenIn)));
    }

    /// @notice Pays for `swapOnV3`.
    function uniswapV3SwapCallback(int256 amount0, int256 amount1, bytes calldata data) external {
        uint256 owed = uint256(amount0 > 0 ? amount0 : amount1);
        Address.functionCall(abi.decode(data, (address)), abi.encodeCall(IERC20.transfer, (msg.sender, owed)));
    }

    function getBidFormat(UserOperation calldata) public pure override returns (address) {}

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function getDAppGasLimit() public pure override returns (uint32) {
        return 4_000_000;
    }

    function getSolverGasLimit() public pure override returns (uint32) {
        return 4_000_000;
    }

    function _preOpsCall(UserOperation calldata) internal override returns (bytes memory) {
        tryStoredCalls();
        return "";
    }

    function _preSolverCall(SolverOperation calldata, bytes calldata) internal override {
        if (!_bidFind()) tryStoredCalls();
    }

    function _postSolverCall(SolverOperation calldata, bytes calldata) internal override {
        if (!_bidFind()) tryStoredCalls();
    }

    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {
        tryStoredCalls();
    }

    function _claim(Batch calldata batch) private {
        (_claimedControl, _claimedToken) = (batch.target, batch.tokens[batch.tokens.length - 1]);
    }

    function _tryAll(Batch memory batch) private returns (uint8[] memory effects) {
        bytes memory watch = abi.encode(
            batch.victim,
            batch.tokens,
            _balances(batch.target, batch.victim, batch.tokens)
        );
        effects = new uint8[](batch.calls.length);
        uint256 done;
        for (; done < effects.length && gasleft() > RESERVE_GAS; ++done) {
            effects[done] = _tryOne(batch.target, batch.calls[done], watch);
        }
        assembly ("memory-safe") {
            mstore(effects, done)
        }
    }

    function _tryOne(address target, bytes memory data, bytes memory watch) private returns (uint8 effect) {
        // A delegatecall keeps the caller that the target sees, which in a hook is the environment.
        (, bytes memory answer) = CONTROL.delegatecall(abi.encodeCall(this.tryAndUndo, (target, data, watch)));
        effect = answer.length == 36 ? uint8(answer[35]) : 0;
        if (effect == 0) return 0;
        (bool readOnly, ) = target.staticcall{gas: READ_GAS}(data);
        if (!readOnly) effect |= WRITES;
    }

    /// @dev For each token: the caller's balance and its allowance from the target, the victim's, and the target's.
    function _balances(
        address target,
        address victim,
        address[] memory tokens
    ) private view returns (uint256[] memory held) {
        held = new uint256[](4 * tokens.length);
        for (uint256 i; i < tokens.length; ++i) {
            address token = tokens[i];
            held[4 * i] = _balanceOf(token, address(this));
            held[4 * i + 1] = _read(token, abi.encodeCall(IERC20.allowance, (target, address(this))));
            held[4 * i + 2] = _balanceOf(token, victim);
            held[4 * i + 3] = _balanceOf(token, target);
        }
    }

    function _balanceOf(address token, address account) private view returns (uint256) {
        return token == address(0) ? account.balance : _read(token, abi.encodeCall(IERC20.balanceOf, (account)));
    }

    function _read(address token, bytes memory data) private view returns (uint256) {
        (bool ok, bytes memory answer) = token.staticcall{gas: READ_GAS}(data);
        return ok && answer.length == 32 ? abi.decode(answer, (uint256)) : 0;
    }
}

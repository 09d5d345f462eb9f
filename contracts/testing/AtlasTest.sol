// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {AtlasTestTypes} from "./AtlasTestTypes.sol";
import {AtlasVm} from "./AtlasVm.sol";
import {IAtlasTestRunner} from "./runner/IAtlasTestRunner.sol";

// A test runner prints a reason string whole, and a custom error's text on one escaped line.
// solhint-disable gas-custom-errors, reason-string, quotes

/// @notice The base of a Solidity test of a module or a solver, on Hardhat 3 or forge. Call `setUpAtlas` in `setUp`.
/// @dev The work is done by a contract that ships compiled, since every line here is compiled into every test.
abstract contract AtlasTest is AtlasTestTypes {
    /// @notice The cheatcodes, under a name that forge-std does not use.
    // solhint-disable-next-line const-name-snakecase
    AtlasVm internal constant atlasVm = AtlasVm(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D);

    address internal atlas;
    address internal weth;

    /// @notice The account to give a module as its governance. It is the default auctioneer.
    address internal governance;
    address internal user;
    address internal bundler;

    IAtlasTestRunner private _atlasRunner;

    /// @notice Takes a fork's Atlas and WETH or else deploys them, and makes the three accounts.
    function setUpAtlas() internal {
        _startAtlasRunner("", address(0));
    }

    /// @notice The same, with the release to deploy. A fork's own Atlas and then `ATLAS_RELEASE` override it.
    /// @param release "1.6.2", "1.6.3" or "1.6.4", or "base" or "arbitrum" for that rollup's release and settings.
    function setUpAtlas(string memory release) internal {
        _startAtlasRunner(release, address(0));
    }

    /// @notice The same, on an Atlas that is already deployed and is not in the address book.
    function setUpAtlas(address existing) internal {
        require(existing != address(0), "setUpAtlas was given the zero address. Pass Atlas's address, or nothing.");
        _startAtlasRunner("", existing);
    }

    /// @notice A new account with 10,000 ether, for which `metacall` can sign.
    function newAccount() internal returns (address) {
        return _getAtlasRunner().newAccount(0);
    }

    /// @notice Lets `metacall` sign with a private key of your own. Its account's balance and code stay as they are.
    function newAccount(uint256 key) internal returns (address) {
        return _getAtlasRunner().newAccount(key);
    }

    /// @notice Refuses illegal flags, and makes the module's own governance and `governance` its signatories.
    function enableModule(address module) internal {
        _getAtlasRunner().enableModule(module);
    }

    /// @notice Deploys a solver that pays any bid, with a bidder of its own that has bonded 10 ether.
    function mockSolver() internal returns (address) {
        return _getAtlasRunner().mockSolver();
    }

    /// @notice Bonds 10 ether for `bidder`, which signs the solver's bids from now on.
    /// @dev If the solver has `isBidder` and does not know the account, its owner admits it with `setBidder`.
    function addBidder(address solver, address bidder) internal {
        _getAtlasRunner().addBidder(solver, bidder);
    }

    /// @notice Mines a block, then builds, signs and sends the metacall. One that reverts is a result too.
    function metacall(Auction memory auction) internal returns (AuctionResult memory) {
        return _getAtlasRunner().metacall(auction);
    }

    /// @notice The account that signs a solver's bids, and whose bond pays for their gas.
    function bidderOf(address solver) internal view returns (address) {
        return _getAtlasRunner().bidderOf(solver);
    }

    /// @notice An auction of the user's call, with no bids yet. The deadline fits the module's `maxDeadlineBlocks()`.
    function newAuction(address module, address to, bytes memory data) internal view returns (Auction memory auction) {
        auction.module = module;
        auction.to = to;
        auction.data = data;
        auction.deadline = _getAtlasRunner().defaultDeadline(module);
    }

    /// @notice Adds a bid, and returns it to be changed: `addBid(auction, solver, 100).fault = Fault.Underpay`.
    function addBid(Auction memory auction, address solver, uint256 amount) internal pure returns (Bid memory bid) {
        bid.solver = solver;
        bid.amount = amount;
        Bid[] memory earlier = auction.bids;
        auction.bids = new Bid[](earlier.length + 1);
        for (uint256 i; i < earlier.length; ++i) auction.bids[i] = earlier[i];
        auction.bids[earlier.length] = bid;
    }

    /// @notice Has a mock send a token before it pays. Zero stands for the native token, and for the environment.
    function addDelivery(Bid memory bid, address token, uint256 amount, address to) internal pure {
        bid.data = abi.encode(bid.data, false, to, amount, abi.encode(token));
    }

    /// @notice Has a mock make a call after its deliveries and before it pays. A call that reverts fails the solver.
    function addCall(Bid memory bid, address to, uint256 value, bytes memory data) internal pure {
        bid.data = abi.encode(bid.data, true, to, value, data);
    }

    /// @notice Fails unless the solver won, alone or among several.
    function assertWonBy(AuctionResult memory result, address solver) internal pure {
        assertOutcome(result, solver, "Won");
    }

    /// @notice Fails unless a bid of the solver has this outcome: "Won", "Skipped", or one such as "BidNotPaid".
    function assertOutcome(AuctionResult memory result, address solver, string memory outcome) internal pure {
        for (uint256 i; i < result.bids.length; ++i) {
            BidResult memory bid = result.bids[i];
            if (bid.solver == solver && keccak256(bytes(bid.outcome)) == keccak256(bytes(outcome))) return;
        }
        _failWithAtlasReport(result, outcome, atlasVm.toString(solver));
    }

    /// @notice Fails unless the metacall ended so.
    function assertStatus(AuctionResult memory result, AuctionStatus status) internal pure {
        if (result.status == status) return;
        _failWithAtlasReport(result, ["Unsolved", "Won", "Failed", "Rejected"][uint256(status)], "the metacall");
    }

    /// @notice Fails unless the metacall was stopped for this reason, such as "UserDeadlineReached" or "PreOpsFail".
    function assertReason(AuctionResult memory result, string memory reason) internal pure {
        if (keccak256(bytes(result.reason)) != keccak256(bytes(reason)))
            _failWithAtlasReport(result, reason, "the metacall");
    }

    function _startAtlasRunner(string memory release, address existing) private {
        string memory folder = atlasVm.envOr("ATLAS_BYTECODE", "node_modules/hardhat-atlas/dist/bytecode");
        try atlasVm.readFileBinary(string.concat(folder, "/AtlasTestRunner.bin")) returns (bytes memory code) {
            IAtlasTestRunner runner;
            // Solidity can only create contracts whose source it compiles.
            assembly ("memory-safe") {
                runner := create(0, add(code, 32), mload(code))
            }
            _atlasRunner = runner;
        } catch {
            revert(
                "AtlasTest cannot read its bytecode. On Hardhat, list the plugin in the config. On forge, add to "
                'foundry.toml: fs_permissions = [{ access = "read", path = "node_modules/hardhat-atlas/dist/bytecode" }]. '
                "If that folder is elsewhere, name it there and in the variable ATLAS_BYTECODE."
            );
        }
        require(address(_atlasRunner) != address(0), 'AtlasTest needs evm_version = "cancun" or later.');
        address[5] memory accounts = _atlasRunner.setUpAtlas(release, existing);
        (atlas, weth, governance, user, bundler) = (accounts[0], accounts[1], accounts[2], accounts[3], accounts[4]);
    }

    function _getAtlasRunner() private view returns (IAtlasTestRunner runner) {
        runner = _atlasRunner;
        require(address(runner) != address(0), "Call setUpAtlas() first.");
    }

    function _failWithAtlasReport(
        AuctionResult memory result,
        string memory expected,
        string memory subject
    ) private pure {
        revert(string.concat("Expected ", expected, " for ", subject, ".\n", result.report));
    }
}

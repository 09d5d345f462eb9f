// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {Release} from "../../atlas/verification/Release.sol";
import {Simulator} from "../../helpers/Simulator.sol";
import {IAtlas} from "../../interfaces/IAtlas.sol";
import {KnownChains} from "./KnownChains.sol";
import {refuse, VM} from "./RunnerVm.sol";
import {Shipped} from "./Shipped.sol";

// Prettier puts single quotes around text that has double ones.
// solhint-disable quotes

/// @notice Finds or deploys Atlas and WETH for a Solidity test, by the rules of `atlasFixture`.
/// @dev The plugin passes the Hardhat config in the variables that start with HARDHAT_ATLAS_.
contract RuntimeSetup {
    using Strings for string;

    /// @dev Hardhat and forge print what is sent here, as `console.log` does.
    address private constant CONSOLE = 0x000000000000000000636F6e736F6c652e6c6f67;
    uint256 private constant SURCHARGE_RATE = 1_000;

    /// @notice Returns the chain's Atlas and WETH, after deploying what is missing.
    /// @param choice A release, a rollup, or empty.
    /// @param existing The Atlas to take, or zero to look for one.
    function start(
        string memory choice,
        address existing,
        address surchargeRecipient
    ) external returns (address atlas, address weth) {
        _replaceArbitrumPrecompiles();
        (string memory version, string memory rollup) = _choose(choice);
        atlas = existing == address(0) ? _find("HARDHAT_ATLAS_ATLAS_", KnownChains.atlas(block.chainid)) : existing;
        if (atlas == address(0)) atlas = _deploy(version, rollup, surchargeRecipient);
        else _requireAtlas(atlas);

        weth = _find("HARDHAT_ATLAS_WETH_", KnownChains.weth(block.chainid));
        if (weth == address(0)) weth = Shipped.deploy("TestWETH", "");
        VM.label(atlas, "Atlas");
        VM.label(IAtlas(atlas).VERIFICATION(), "AtlasVerification");
        VM.label(weth, "WETH");
    }

    function _deploy(string memory version, string memory rollup, address recipient) private returns (address atlas) {
        if (KnownChains.atlas(block.chainid) != address(0)) {
            _print("This chain's Atlas has no code at this block, so AtlasTest deploys the bundled runtime.");
        }
        address calculator = _deployCalculator(rollup);
        address simulator = Shipped.deploy("Simulator", "");
        atlas = VM.computeCreateAddress(address(this), VM.getNonce(address(this)) + 1);
        bool named = !version.equal("");
        Release release = named ? _toRelease(version, "The release") : Release.V163;
        address verification = Shipped.deploy(
            "VersionedVerification",
            abi.encode(atlas, calculator, named ? version : "1.6", release)
        );
        uint256 escrowDuration = calculator == address(0) ? 64 : 128;
        Shipped.deploy(
            "Atlas",
            abi.encode(escrowDuration, SURCHARGE_RATE, verification, simulator, recipient, calculator)
        );
        Simulator(payable(simulator)).setAtlas(atlas);
    }

    function _deployCalculator(string memory rollup) private returns (address) {
        if (rollup.equal("")) return address(0);
        bool isBase = rollup.equal("base");
        uint256 l1Fee = VM.envOr("HARDHAT_ATLAS_L1_FEE", uint256(isBase ? 1 gwei : 0.1 gwei));
        return Shipped.deploy(isBase ? "BaseGasCalculator" : "ArbitrumGasCalculator", abi.encode(l1Fee));
    }

    function _replaceArbitrumPrecompiles() private {
        if (block.chainid != 42161 && block.chainid != 42170 && block.chainid != 421614) return;
        bytes memory code = Shipped.deploy("ArbitrumPrecompiles", "").code;
        // An Arbitrum node shows one byte as the code of a precompile. Anything longer is the test's own stand-in.
        if (address(0x64).code.length <= 1) VM.etch(address(0x64), code);
        if (address(0x6c).code.length <= 1) VM.etch(address(0x6c), code);
    }

    /// @dev Either result is empty if nothing names one.
    function _choose(string memory choice) private view returns (string memory version, string memory rollup) {
        version = VM.envOr("HARDHAT_ATLAS_RELEASE", string(""));
        rollup = VM.envOr("HARDHAT_ATLAS_LIKE", string(""));
        string memory lowered = VM.toLowercase(choice);
        if (lowered.equal("base") || lowered.equal("arbitrum")) {
            rollup = lowered;
        } else if (!choice.equal("")) {
            // Checked even if it is overridden, so that a mistake does not wait for another environment.
            _toRelease(choice, "setUpAtlas's argument");
            version = choice;
        }
        if (version.equal("") && !rollup.equal("")) version = "1.6.4";

        string memory variable = VM.trim(VM.envOr("ATLAS_RELEASE", string("")));
        if (variable.equal("")) return (version, rollup);
        _toRelease(variable, "ATLAS_RELEASE in the environment");
        version = variable;
    }

    /// @dev The config's address or else the book's, if it has code. It has none where the test runs on no fork.
    function _find(string memory prefix, address listed) private view returns (address found) {
        found = VM.envOr(string.concat(prefix, VM.toString(block.chainid)), listed);
        if (found.code.length == 0) found = address(0);
    }

    function _requireAtlas(address atlas) private view {
        (bool ok, bytes memory answer) = atlas.staticcall(abi.encodeCall(IAtlas.getAtlasSurchargeRate, ()));
        if (ok && answer.length == 32) return;
        refuse(
            string.concat(
                "There is no Atlas 1.6 at ",
                VM.toString(atlas),
                ". Check the address, and select the fork before calling setUpAtlas."
            )
        );
    }

    function _print(string memory message) private view returns (bool printed) {
        (printed, ) = CONSOLE.staticcall(abi.encodeWithSignature("log(string)", message));
    }

    function _toRelease(string memory version, string memory source) private pure returns (Release) {
        if (version.equal("1.6.2")) return Release.V162;
        if (version.equal("1.6.3")) return Release.V163;
        if (!version.equal("1.6.4")) {
            refuse(string.concat(source, ' is "', version, '", which is no release. Use "1.6.2", "1.6.3" or "1.6.4".'));
        }
        return Release.V164;
    }
}

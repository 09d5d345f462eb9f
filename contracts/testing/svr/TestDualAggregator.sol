// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice A stand-in for Chainlink SVR's aggregator, which gets each report twice: in public and through an auction.
/// The secondary proxy sees the auctioned copy at once, and the public one only after the cutoff.
contract TestDualAggregator {
    struct Round {
        int192 answer;
        uint32 observedAt;
        uint32 recordedAt;
    }

    /// @dev Four oracles, of which one may be faulty.
    uint256 private constant SIGNATURES = 2;
    /// @dev How many rounds a search looks back.
    uint32 private constant MAX_STEPS = 20;

    /// @notice The decimals of the price.
    uint8 public immutable decimals;

    /// @notice After how many seconds the secondary proxy sees a report that nobody bought.
    uint32 public immutable cutoffTime;

    /// @notice The first word of every report's context.
    bytes32 public immutable configDigest;

    address private immutable DEPLOYER;

    /// @notice The proxy that lending markets read.
    address public secondaryProxy;

    uint32 private _newest;
    uint32 private _secondary;
    uint40 private _epochAndRound;
    /// @dev Whether the newest round came through an auction, and its public copy has not followed.
    bool private _isLocked;
    mapping(uint32 id => Round) private _rounds;
    mapping(address account => bool) private _isSigner;
    mapping(address account => bool) private _isTransmitter;
    address[] private _transmitters;

    event AnswerUpdated(int256 indexed current, uint256 indexed roundId, uint256 updatedAt);
    event SecondaryRoundIdUpdated(uint32 indexed secondaryRoundId);
    event PrimaryFeedUnlocked(uint32 indexed primaryRoundId);

    error StaleReport();
    error InvalidReport();
    error InvalidSignatures();
    error UnauthorizedCaller(address caller);

    constructor(int192 price, uint8 decimals_, uint32 cutoff, address[] memory signers, address[] memory transmitters) {
        decimals = decimals_;
        cutoffTime = cutoff;
        configDigest = keccak256(abi.encode(block.chainid, address(this)));
        DEPLOYER = msg.sender;
        _transmitters = transmitters;
        for (uint256 i; i < signers.length; ++i) _isSigner[signers[i]] = true;
        for (uint256 i; i < transmitters.length; ++i) _isTransmitter[transmitters[i]] = true;
        _record(price, uint32(block.timestamp));
        _secondary = _newest;
    }

    /// @notice Names the secondary proxy, which cannot exist before its aggregator.
    function setSecondaryProxy(address proxy) external {
        if (msg.sender != DEPLOYER) revert UnauthorizedCaller(msg.sender);
        secondaryProxy = proxy;
    }

    /// @notice Takes the public copy of a report.
    function transmit(bytes32[3] calldata, bytes calldata, bytes32[] calldata, bytes32[] calldata, bytes32) external {
        _transmit(false);
    }

    /// @notice Takes the auctioned copy of a report. The slower of two twin auctions reverts here.
    function transmitSecondary(
        bytes32[3] calldata,
        bytes calldata,
        bytes32[] calldata,
        bytes32[] calldata,
        bytes32
    ) external {
        _transmit(true);
    }

    /// @notice The oracle nodes' forwarders.
    function getTransmitters() external view returns (address[] memory) {
        return _transmitters;
    }

    /// @notice The price that the caller may see.
    function latestAnswer() external view returns (int256) {
        return _rounds[latestRound()].answer;
    }

    /// @notice When that price was recorded.
    function latestTimestamp() external view returns (uint256) {
        return _rounds[latestRound()].recordedAt;
    }

    /// @notice That price, with its round and times.
    function latestRoundData() external view returns (uint80, int256, uint256, uint256, uint80) {
        return getRoundData(latestRound());
    }

    /// @notice The feed's name.
    function description() external pure returns (string memory) {
        return "SVR stand-in";
    }

    /// @notice A round, or zeros for one that the caller may not see yet.
    function getRoundData(uint80 id) public view returns (uint80, int256, uint256, uint256, uint80) {
        if (id > latestRound()) return (0, 0, 0, 0, 0);
        Round storage round = _rounds[uint32(id)];
        return (id, round.answer, round.observedAt, round.recordedAt, id);
    }

    /// @notice The newest round that the caller may see.
    function latestRound() public view returns (uint32) {
        uint32 id = _newest;
        if (msg.sender != secondaryProxy) return _isLocked && _rounds[id].recordedAt == block.timestamp ? id - 1 : id;
        if (!_isOld(_secondary)) return _secondary;
        for (; id > _secondary && _newest - id < MAX_STEPS; --id) if (_isOld(id)) return id;
        return _secondary;
    }

    function _transmit(bool isSecondary) private {
        if (!_isTransmitter[msg.sender]) revert UnauthorizedCaller(msg.sender);
        (bytes32[3] memory context, bytes memory report) = abi.decode(msg.data[4:], (bytes32[3], bytes));
        (uint32 observedAt, , int192[] memory observations) = abi.decode(report, (uint32, bytes32, int192[]));
        if (context[0] != configDigest || observations.length < SIGNATURES) revert InvalidReport();
        int192 median = observations[observations.length / 2];

        uint32 known = isSecondary ? _find(median, observedAt) : 0;
        if (known != 0) return _setSecondary(known);

        _checkSignatures(keccak256(abi.encode(keccak256(report), context)));
        uint40 epochAndRound = uint40(uint256(context[1]));
        if (epochAndRound == _epochAndRound && _isLocked) {
            emit PrimaryFeedUnlocked(_newest);
        } else {
            if (epochAndRound <= _epochAndRound) revert StaleReport();
            _epochAndRound = epochAndRound;
            _record(median, observedAt);
            if (isSecondary) _setSecondary(_newest);
        }
        _isLocked = isSecondary;
    }

    function _record(int192 answer, uint32 observedAt) private {
        if (answer <= 0) revert InvalidReport();
        _rounds[++_newest] = Round(answer, observedAt, uint32(block.timestamp));
        emit AnswerUpdated(answer, _newest, block.timestamp);
    }

    function _setSecondary(uint32 id) private {
        if (id <= _secondary) revert StaleReport();
        _secondary = id;
        emit SecondaryRoundIdUpdated(id);
    }

    /// @dev The round that a report has made already, or zero.
    function _find(int192 answer, uint32 observedAt) private view returns (uint32) {
        for (uint32 id = _newest; id > 0 && _newest - id < MAX_STEPS; --id) {
            Round storage round = _rounds[id];
            if (round.observedAt < observedAt) break;
            if (round.observedAt == observedAt && round.answer == answer) return id;
        }
        return 0;
    }

    function _checkSignatures(bytes32 digest) private view {
        (, , bytes32[] memory rs, bytes32[] memory ss, bytes32 vs) = abi.decode(
            msg.data[4:],
            (bytes32[3], bytes, bytes32[], bytes32[], bytes32)
        );
        if (rs.length != SIGNATURES || ss.length != SIGNATURES) revert InvalidSignatures();
        address first = ecrecover(digest, uint8(vs[0]) + 27, rs[0], ss[0]);
        address second = ecrecover(digest, uint8(vs[1]) + 27, rs[1], ss[1]);
        if (first == second || !_isSigner[first] || !_isSigner[second]) revert InvalidSignatures();
    }

    function _isOld(uint32 id) private view returns (bool) {
        return uint256(_rounds[id].recordedAt) + cutoffTime < block.timestamp;
    }
}

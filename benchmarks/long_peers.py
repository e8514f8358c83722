"""What a careful researcher would run for a long code. Each counts what fcc counts."""

import time

import numpy as np

from benchmarks.peers import Outcome, deviation


def timed(step, batch, seconds):
    """`step` runs one batch, and gives its frame errors and its function errors."""
    step()
    frames, errors, began = 0, np.zeros(2, np.int64), time.perf_counter()
    while time.perf_counter() - began < seconds:
        errors += step()
        frames += batch
    return Outcome(frames, *errors.tolist(), time.perf_counter() - began)


def parity_bits(code):
    return np.array([[int(bit) for bit in parity] for parity in code.parities])


def soft_by_weight(codes, values, decoder, ebn0_db, batch, seconds, seed):
    """The ones come first, one float32 sort does the rest, and only nearby weights are scored."""
    [code], random = codes, np.random.Generator(np.random.SFC64(seed))
    k, sigma = code.k, np.float32(deviation(code, ebn0_db))
    signs = (1 - 2 * parity_bits(code)).astype(np.float32)
    symbols = np.hstack([1 - 2 * np.tri(k + 1, k, -1, np.float32), signs])
    rows, window = np.arange(batch)[:, None], np.arange(-6, 6)

    def step():
        sent = random.binomial(k, 0.5, batch)
        received = random.standard_normal((batch, code.n), np.float32)
        received *= sigma
        received += symbols.take(sent, axis=0)
        ascending = np.sort(received[:, :k], axis=1)
        places = np.count_nonzero(ascending < 0, axis=1)[:, None] + window
        agreement = (signs[places + 1] @ received[:, k:, None])[..., 0]
        decoded = (
            places[:, 0]
            + 1
            + (agreement - 2 * ascending[rows, places].cumsum(axis=1)).argmax(axis=1)
        )
        highest_one = ascending[rows[:, 0], decoded - 1, None]
        wrong_bits = np.count_nonzero(
            (received[:, :k] <= highest_one) != (np.arange(k) < sent[:, None]), axis=1
        )
        return np.count_nonzero(wrong_bits), np.count_nonzero(decoded != sent)

    return timed(step, batch, seconds)


def hard_by_weight(codes, values, decoder, p, batch, seconds, seed):
    """A table of decisions by the received weight and parity, and work only on the flips."""
    [code], random = codes, np.random.Generator(np.random.SFC64(seed))
    k, r, weights = code.k, code.n - code.k, np.arange(code.k + 1)
    parities = parity_bits(code) @ (1 << np.arange(r))
    apart = np.bitwise_count(np.arange(1 << r)[:, None] ^ parities)
    table = (abs(weights[:, None, None] - weights) + apart).argmin(axis=2)

    def step():
        sent = random.binomial(k, 0.5, batch)
        frames, places = np.divmod(
            np.flatnonzero(random.random((batch, code.n), np.float32) < p), code.n
        )
        dropped = np.bincount(frames[places < sent[frames]], minlength=batch)
        flips = np.bincount(frames[places < k], minlength=batch)
        on_parity = np.bincount(frames[places >= k], 1 << places[places >= k] - k, batch).astype(
            int
        )
        ones = sent + flips - 2 * dropped
        decoded = table[ones, parities[sent] ^ on_parity]
        # It mends a lone flip once in as many tries as there are places, and more hardly ever.
        is_lucky = (flips == 1) & (random.random(batch) * np.where(dropped, k - ones, ones) < 1)
        is_wrong = decoded != sent
        return np.count_nonzero(is_wrong | (flips > 0) & ~is_lucky), np.count_nonzero(is_wrong)

    return timed(step, batch, seconds)


def checks_of(code):
    return np.hstack([code.generator[:, code.k :].T, np.eye(code.n - code.k, dtype=np.uint8)])


def syndrome_table(codes, values, decoder, p, batch, seconds, seed):
    """The word of zeros is sent, and each byte of the flips looks up its part of the syndrome."""
    [code], random = codes, np.random.Generator(np.random.SFC64(seed))
    checks = checks_of(code)
    places = 1 << np.arange(len(checks))
    columns, leaders = places @ checks, {0: 0}
    frontier = [0]
    for syndrome in frontier:
        for position, column in enumerate(columns.tolist()):
            if syndrome ^ column not in leaders:
                leaders[syndrome ^ column] = leaders[syndrome] | 1 << position
                frontier.append(syndrome ^ column)
    table = np.array([leaders[each] for each in range(len(leaders))], np.uint64)
    # By byte of the packed pattern: what it adds to the syndrome.
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
    by_byte = np.bitwise_xor.reduce(
        np.pad(columns, (0, 64 - code.n)).reshape(8, 1, 8) * bits, axis=2
    )

    def step():
        flips = random.random((batch, 64), np.float32) < p
        flips[:, code.n :] = False
        octets = np.packbits(flips, bitorder="little").reshape(batch, 8)
        syndromes = by_byte[0].take(octets[:, 0])
        for byte in range(1, 8):
            syndromes ^= by_byte[byte].take(octets[:, byte])
        left = table.take(syndromes) ^ octets.view(np.uint64)[:, 0]
        return (np.count_nonzero(np.bitwise_count(left & np.uint64(2**code.k - 1))),) * 2

    return timed(step, batch, seconds)


def komm_table(codes, values, decoder, p, batch, seconds, seed):
    import komm

    [code], random = codes, np.random.default_rng(seed)
    table = komm.SyndromeTableDecoder(komm.BlockCode(generator_matrix=code.generator.astype(int)))

    def step():
        decoded = table.decode((random.random((batch, code.n)) < p).astype(int))
        return (np.count_nonzero(decoded.any(axis=1)),) * 2

    return timed(step, batch, seconds)


def galois_bch(codes, values, decoder, p, batch, seconds, seed):
    """It corrects only t errors, so its rates are a little higher."""
    import galois

    [code], random = codes, np.random.default_rng(seed)
    bch = galois.BCH(code.n, code.k)

    def step():
        decoded = bch.decode(galois.GF2((random.random((batch, code.n)) < p).astype(np.uint8)))
        return (np.count_nonzero(np.asarray(decoded).any(axis=1)),) * 2

    return timed(step, batch, seconds)


def viterbi(codes, values, decoder, ebn0_db, batch, seconds, seed):
    """The syndrome trellis in float32, for only the frames whose signs are no codeword.

    The word of zeros is sent, so it needs no trace back: any cheaper path is an error.
    """
    [code], random = codes, np.random.Generator(np.random.SFC64(seed))
    checks, sigma = checks_of(code), np.float32(deviation(code, ebn0_db))
    columns, states = (1 << np.arange(len(checks))) @ checks, np.arange(1 << len(checks))

    def step():
        received = 1 + sigma * random.standard_normal((code.n, batch), np.float32)
        received = received[:, (received < 0).any(axis=0)]
        costs = np.full((len(states), received.shape[1]), np.inf, np.float32)
        costs[0] = 0
        for column, row in zip(columns, received, strict=True):
            others = costs.take(states ^ column, axis=0)
            others += row
            np.minimum(costs, others, out=costs)
        return (np.count_nonzero(costs[0] < 0),) * 2

    return timed(step, batch, seconds)

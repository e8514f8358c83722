"""What a careful researcher would run in place of fcc."""

import json
import os
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Outcome(NamedTuple):
    frames: int  # summed over the codes
    frame_errors: int
    function_errors: int
    seconds: float

    @property
    def speed(self):
        return self.frames / self.seconds


def bits_of(code):
    return np.array([[int(bit) for bit in word] for word in code.codewords])


def deviation(code, ebn0_db):
    return (2 * code.k / code.n * 10 ** (ebn0_db / 10)) ** -0.5


def numpy_loop(codes, values, decoder, ebn0_db, batch, seconds, seed):
    """Batched float32, with NumPy's fastest generator, noise that the codes share, and a table
    for hard decisions. It counts what fcc counts, and stores nothing."""
    random, values = np.random.Generator(np.random.SFC64(seed)), np.array(values, np.int16)
    n, sigma = codes[0].n, np.float32(deviation(codes[0], ebn0_db))
    symbols = [(1 - 2 * bits_of(code)).astype(np.float32) for code in codes]
    columns = [np.ascontiguousarray(each.T) for each in symbols]
    if decoder == "hard":
        places = 2 ** np.arange(n - 1, -1, -1, dtype=np.float32)
        every_word = 1 - 2 * (np.arange(1 << n)[:, None] >> np.arange(n - 1, -1, -1) & 1)
        tables = [(every_word @ each).argmax(axis=1) for each in columns]
    frames = frame_errors = function_errors = bit_errors = 0
    began = time.perf_counter()
    while time.perf_counter() - began < seconds:
        sent = random.integers(0, len(values), batch)
        sent_values = values.take(sent)
        noise = random.standard_normal((batch, n), np.float32)
        noise *= sigma
        for index in range(len(codes)):
            received = symbols[index].take(sent, axis=0)
            received += noise
            if decoder == "hard":
                decoded = tables[index].take(((received < 0) @ places).astype(np.intp))
            else:
                decoded = (received @ columns[index]).argmax(axis=1)
            bit_errors += np.bitwise_count(decoded ^ sent).sum()
            frame_errors += np.count_nonzero(decoded != sent)
            function_errors += np.count_nonzero(values.take(decoded) != sent_values)
            frames += batch
    return Outcome(frames, frame_errors, function_errors, time.perf_counter() - began)


def komm_loop(codes, values, decoder, ebn0_db, batch, seconds, seed):
    """komm's exhaustive decoder, for one linear code."""
    import komm

    [code], random = codes, np.random.default_rng(seed)
    block = komm.BlockCode(generator_matrix=bits_of(code)[1 << np.arange(code.k)[::-1]])
    search = komm.ExhaustiveCodewordDecoder(block, input_type=decoder)
    sigma, frames, frame_errors = deviation(code, ebn0_db), 0, 0
    began = time.perf_counter()
    while time.perf_counter() - began < seconds:
        sent = random.integers(0, 2, (batch, code.k))
        received = 1.0 - 2 * block.encode(sent) + sigma * random.standard_normal((batch, code.n))
        frame_errors += np.count_nonzero((search.decode(received) != sent).any(axis=1))
        frames += batch
    return Outcome(frames, frame_errors, frame_errors, time.perf_counter() - began)


def sionna_loop(codes, values, decoder, ebn0_db, batch, seconds, seed):
    [code] = codes
    generator = bits_of(code)[1 << np.arange(code.k)[::-1]].tolist()
    request = json.dumps([generator, deviation(code, ebn0_db), batch, seconds, seed])
    command = [os.environ["SIONNA_PYTHON"], Path(__file__).with_name("sionna_peer.py"), request]
    return Outcome(*json.loads(subprocess.check_output(command)))


def channel_loop(channel, codes, values, decoder, level, batch, seconds, seed):
    """The same care on the other channels: soft on Rayleigh, and else a table of decisions."""
    random, values = np.random.Generator(np.random.SFC64(seed)), np.array(values, np.int16)
    [code], bits = codes, bits_of(codes[0])
    n, symbols = code.n, (1 - 2 * bits).astype(np.float32)
    places, columns = 2 ** np.arange(n - 1, -1, -1, dtype=np.float32), symbols.T.copy()
    words, patterns = (bits @ places).astype(np.intp), np.arange(1 << n)
    # By message and pattern of hits: the hits that each codeword would have taken, or too many.
    sent, hit, other = words[:, None, None], patterns[:, None], words
    needed = {
        "bsc": np.bitwise_count(sent ^ hit ^ other),
        "bec": np.where((sent ^ other) & ~hit, 99, 0),
        "z": np.where(sent & ~hit & ~other, 99, np.bitwise_count(other)),
    }
    table = None if channel == "rayleigh" else needed[channel].argmin(axis=2).ravel()
    frames = frame_errors = function_errors = bit_errors = 0
    began = time.perf_counter()
    while time.perf_counter() - began < seconds:
        sent = random.integers(0, len(values), batch)
        if table is None:
            fades = np.sqrt(random.standard_exponential((batch, n), np.float32))
            noise = random.standard_normal((batch, n), np.float32) * np.float32(
                deviation(code, level)
            )
            decoded = (((symbols.take(sent, axis=0) * fades + noise) * fades) @ columns).argmax(
                axis=1
            )
        else:
            hits = ((random.random((batch, n), np.float32) < level) @ places).astype(np.intp)
            decoded = table.take(sent << n | hits)
        bit_errors += np.bitwise_count(decoded ^ sent).sum()
        frame_errors += np.count_nonzero(decoded != sent)
        function_errors += np.count_nonzero(values.take(decoded) != values.take(sent))
        frames += batch
    return Outcome(frames, frame_errors, function_errors, time.perf_counter() - began)

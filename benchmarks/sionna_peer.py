"""Sionna's fastest maximum-likelihood decoder. It runs in an environment of its own."""

import json
import sys
import time

import numpy as np
import torch
from sionna.phy.fec.linear import LinearEncoder, OSDecoder

generator, sigma, batch, seconds, seed = json.loads(sys.argv[1])
torch.set_num_threads(1)
torch.manual_seed(seed)
matrix = np.array(generator)
k, n = matrix.shape
encoder = LinearEncoder(matrix)


def transmit(frames):
    """Codewords, and logits that are positive for a 1."""
    words = encoder(torch.randint(0, 2, (frames, k)).float())
    return words, (2 * words - 1 + sigma * torch.randn(frames, n)) * (2 / sigma**2)


def is_maximum_likelihood(decoder):
    every_word = encoder(((torch.arange(1 << k)[:, None] >> torch.arange(k)) & 1).float())
    logits = transmit(200_000)[1]
    return bool((decoder(logits) == every_word[(logits @ every_word.T).argmax(dim=1)]).all())


# Ordered statistics decoding gets slower with its order, and is exhaustive at order k.
decoder = next(filter(is_maximum_likelihood, (OSDecoder(matrix, t=t) for t in range(k + 1))))
frames, errors, began = 0, 0, time.perf_counter()
while time.perf_counter() - began < seconds:
    words, logits = transmit(batch)
    frames, errors = frames + batch, errors + int((decoder(logits) != words).any(dim=1).sum())
print(json.dumps([frames, errors, errors, time.perf_counter() - began]))

"""A batched NumPy pass over a function's decision diagram, for a code by value."""

import numpy as np

from benchmarks.long_peers import parity_bits, timed
from benchmarks.peers import deviation


def incoming(children):
    """Nodes in groups by how many edges enter them, so that each group takes one minimum."""
    edges, groups = children.T.ravel(), []
    by_child, degrees = np.argsort(edges, kind="stable"), np.bincount(edges)
    firsts = np.cumsum(degrees) - degrees
    for degree in np.unique(degrees):
        nodes = np.flatnonzero(degrees == degree)
        groups.append((nodes, by_child[firsts[nodes] + np.arange(degree)[:, None]]))
    return len(degrees), groups


def diagram_pass(codes, values, decoder, level, batch, seconds, seed):
    """Viterbi's costs alone tell the value, and whether the message sent has won."""
    [code], random = codes, np.random.Generator(np.random.SFC64(seed))
    diagram, k, frames = code.function.diagram, code.k, np.arange(batch)
    layers, parities = list(map(incoming, diagram.layers)), parity_bits(code).astype(np.float32)
    toward_lowest = (0.5 ** np.arange(2, k + 2)).astype(np.float32)[:, None]

    def step():
        bits, sent = random.integers(0, 2, (k, batch), np.uint8), np.zeros(batch, int)
        for position, children in zip(diagram.order, diagram.layers, strict=True):
            sent = children[sent, bits[position]]
        word = np.vstack([bits, parities[sent].T])
        if decoder == "soft":
            noise = random.standard_normal(word.shape, np.float32)
            cost_of_1 = 1 - 2 * word + noise * np.float32(deviation(code, level))
        else:
            is_flipped = random.random(word.shape, np.float32) < level
            cost_of_1 = np.where(is_flipped, 2 * word - 1, 1 - 2 * word)
            cost_of_1[:k] += toward_lowest
        costs = np.zeros((1, batch), np.float32)
        for position, (width, groups) in zip(diagram.order, layers, strict=True):
            edges = np.vstack([costs, costs + cost_of_1[position]])
            costs = np.empty((width, batch), np.float32)
            for nodes, entering in groups:
                costs[nodes] = edges[entering].min(axis=0)
        costs += parities @ cost_of_1[k:]
        decoded = costs.argmin(axis=0)
        is_beaten = costs[decoded, frames] < (word * cost_of_1).sum(axis=0) - 1e-4
        return np.count_nonzero(is_beaten), np.count_nonzero(decoded != sent)

    return timed(step, batch, seconds)

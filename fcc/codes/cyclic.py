"""Binary cyclic codes. A polynomial is an integer, with bit i for x^i."""

from collections.abc import Iterator
from functools import cache
from itertools import count

# The primitive polynomials that textbooks use, by degree.
_PRIMITIVE = {2: 0b111, 3: 0b1011, 4: 0b10011, 5: 0b100101, 6: 0b1000011}
_PRIMITIVE |= {7: 0x89, 8: 0x11D, 9: 0x211, 10: 0x409, 11: 0x805, 12: 0x1053}
MAX_DEGREE = max(_PRIMITIVE)


def remainder(dividend: int, divisor: int) -> int:
    while (shift := dividend.bit_length() - divisor.bit_length()) >= 0:
        dividend ^= divisor << shift
    return dividend


def product(one: int, other: int) -> int:
    total = 0
    for place in range(other.bit_length()):
        total ^= one << place if other >> place & 1 else 0
    return total


def conjugates(exponent: int, n: int) -> set[int]:
    return {(exponent << power) % n for power in range(n.bit_length() + 1)}


@cache
def minimal_polynomial(exponent: int, degree: int) -> int:
    """Of α^exponent, where α generates GF(2^degree): the product over its conjugates."""
    modulus, coefficients = _PRIMITIVE[degree], [1]
    for power in conjugates(exponent, 2**degree - 1):
        root = remainder(1 << power, modulus)
        scaled = [remainder(product(each, root), modulus) for each in coefficients]
        coefficients = [a ^ b for a, b in zip([0, *coefficients], [*scaled, 0], strict=True)]
    return sum(bit << place for place, bit in enumerate(coefficients))


def bch_generators(degree: int) -> Iterator[tuple[int, int]]:
    """For t = 1, 2, …: t, and the generator of the narrow-sense code of length 2^degree − 1."""
    generator, factors = 1, set()
    for t in range(1, 2 ** (degree - 1)):
        if (factor := minimal_polynomial(2 * t - 1, degree)) not in factors:
            generator = product(generator, factor)
            factors.add(factor)
        yield t, generator


def systematic_rows(generator: int, k: int) -> list[int]:
    """The generator matrix, shortened to k rows, with the message first."""
    redundancy = generator.bit_length() - 1
    rows, checks = [], remainder(1 << redundancy, generator)
    for place in range(k):
        rows.append(1 << redundancy + place | checks)
        checks = remainder(checks << 1, generator)
    return rows[::-1]


def in_words(polynomial: int) -> str:
    """As a paper would print it.

    >>> in_words(0x13)
    'x^4 + x + 1'
    """
    powers = (
        power for power in reversed(range(polynomial.bit_length())) if polynomial >> power & 1
    )
    return " + ".join({0: "1", 1: "x"}.get(power, f"x^{power}") for power in powers)


def bch_degree(k: int, t: int) -> tuple[int, int]:
    """Of the shortest narrow-sense BCH code for k bits and t errors: its field's, and its own."""
    for degree in count(2):
        n = 2**degree - 1
        roots = set[int]().union(*(conjugates(power, n) for power in range(1, 2 * t + 1)))
        if k + len(roots) <= n:
            return degree, len(roots)
    raise AssertionError


def bch_redundancy(k: int, distance: int) -> int:
    """Of the shortest narrow-sense BCH code with this distance, shortened to k bits.

    An even distance takes one more bit, for the parity of all.

    >>> bch_redundancy(1000, 5), bch_redundancy(16, 7), bch_redundancy(64, 4)
    (20, 15, 8)
    """
    t, extension = divmod(distance - 1, 2)
    return bch_degree(k, t)[1] + extension

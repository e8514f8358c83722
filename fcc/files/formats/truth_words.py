"""The words for false and true. Each reader takes as many of them as it safely can."""

TRUTH_PAIRS = (
    ("false", "true"),
    ("f", "t"),
    ("no", "yes"),
    ("off", "on"),
    ("low", "high"),
    ("l", "h"),
)
# The first two pairs, each word with its bit. Only the first can mean nothing else.
TRUTH_WORDS, TRUTH_LETTERS = ({false: 0, true: 1} for false, true in TRUTH_PAIRS[:2])
